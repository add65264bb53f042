using System.Text.RegularExpressions;

namespace Regen.Connectors.Prometheus;

/// <summary>Leaves out the points that only repeat an earlier sample. Times are Unix milliseconds.</summary>
/// <remarks>
/// At each step, Prometheus gives a series' latest sample of the last five minutes. So a step under the scrape interval makes copies,
/// and a series that has stopped may seem to go on. For a plain selector, <c>timestamp()</c> tells which sample each point shows.
/// For any other query it only tells the time of the step, so those are left alone, and <see cref="QueryDoubts"/> looks at them.
/// </remarks>
internal sealed partial class RepeatedSamples(PrometheusOptions options, PrometheusClient client, Action<string> warn)
{
    private const int MostStepsBack = 300;

    private static readonly TimeSpan LookBack = TimeSpan.FromMinutes(5);

    private readonly long _step = (long)options.Step.TotalMilliseconds;
    private bool _canTell = PlainSelector().IsMatch(options.Query);
    private bool _hasMeasuredInterval;
    private bool _hasSeenCopies;
    private TimeSpan _interval = options.Step;

    /// <summary>A series with no point for longer than this has a gap: five steps, or five scrapes if those are further apart.</summary>
    public TimeSpan LongestPause => _hasSeenCopies && !_hasMeasuredInterval && _interval * 5 < LookBack ? LookBack : _interval * 5;

    /// <summary>The series of a page, less their copies.</summary>
    /// <param name="page">The series.</param>
    /// <param name="start">The time of the page's first step.</param>
    /// <param name="end">The time of its last.</param>
    /// <param name="keepsFirst">Whether the page starts the range, so that its first points repeat nothing that was read.</param>
    /// <param name="stop">Gives up.</param>
    /// <exception cref="QueryFailure">The server did not answer, and may yet.</exception>
    public async Task<RangeSeries[]> RemoveAsync(RangeSeries[] page, long start, long end, bool keepsFirst, CancellationToken stop)
    {
        if (!_canTell || page.Length == 0 || await SampleTimesAsync(start, end, stop).ConfigureAwait(false) is not { } reply)
        {
            return page;
        }

        var sampleTimes = reply.Series.Where(HoldsSampleTimes).DistinctBy(series => series.Name.LabelText)
            .ToDictionary(series => series.Name.LabelText, series => series.Points);
        return Array.ConvertAll(page, series =>
        {
            var times = sampleTimes.GetValueOrDefault(series.Name.LabelText, []);
            var copies = times.Zip(times.Skip(1)).Where(pair => pair.First.Value == pair.Second.Value).Select(pair => pair.Second.Time)
                .Where(time => time > start || !keepsFirst).ToHashSet();
            MeasureInterval(series.Name, times, hasCopies: copies.Count > 0);
            return series with { Points = Array.FindAll(series.Points, point => !copies.Contains(point.Time)) };
        });
    }

    // A sample is a little older than the step that shows it. Anything else is from a server that does not know the function.
    private static bool HoldsSampleTimes(RangeSeries series) =>
        Array.TrueForAll(series.Points, point => (point.Time / 1000.0) - point.Value is > -1 and < 7 * 86_400);

    [GeneratedRegex("""\A\s*([a-zA-Z_:][\w:.]*)?\s*(\{("(\\.|[^"\\])*"|'(\\.|[^'\\])*'|`[^`]*`|[^}"'`])*\})?\s*\z""")]
    private static partial Regex PlainSelector();

    private async Task<RangeReply?> SampleTimesAsync(long start, long end, CancellationToken stop)
    {
        // One step back shows whether the first point is a copy. Further back shows the scrape interval, even for a short page.
        var stepsBack = _hasMeasuredInterval ? 1 : Math.Clamp((long)(LookBack / options.Step), 1, MostStepsBack);
        try
        {
            var from = start - (Math.Min(stepsBack, start / _step) * _step);
            return await client.QueryAsync($"timestamp({options.Query})", from, end, stop).ConfigureAwait(false);
        }
        catch (QueryFailure failure) when (failure.Outlook == Outlook.TooLarge && stepsBack > 1)
        {
            _hasMeasuredInterval = true;
            return await SampleTimesAsync(start, end, stop).ConfigureAwait(false);
        }
        catch (QueryFailure failure) when (failure.Outlook == Outlook.Lasting || (failure.Outlook == Outlook.TooLarge && start == end))
        {
            // This happens for a selector of several metrics with the same labels, since the function drops their names.
            _canTell = false;
            warn($"The times of the samples cannot be read, so a sample that the server repeats counts again. {failure.Message}");
            return null;
        }
    }

    private void MeasureInterval(SeriesName name, (long Time, double Value)[] times, bool hasCopies)
    {
        _hasSeenCopies |= hasCopies;
        var spacings = times.Zip(times.Skip(1), (earlier, later) => later.Value - earlier.Value).Where(seconds => seconds > 0).ToArray();

        // A single spacing may be an outage.
        if (spacings.Length < 2)
        {
            return;
        }

        _hasMeasuredInterval = true;
        var interval = TimeSpan.FromSeconds(Math.Round(spacings.Min(), 1));
        if (hasCopies && interval > _interval * 1.25)
        {
            _interval = interval;
            warn($"{Excerpt.Of(name.Text)} has a sample every {Durations.Format(interval)}, and the step is shorter. "
                + "Each sample is counted once.");
        }
    }
}
