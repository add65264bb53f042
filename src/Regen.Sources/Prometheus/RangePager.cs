namespace Regen.Connectors.Prometheus;

/// <summary>
/// Walks a query's range in pages, each of which starts one step after the last one ended. It sizes them to the server's
/// limits and ours, keeps up with the present if asked to, and tries again after a failure. Times are Unix milliseconds.
/// </summary>
/// <remarks>
/// A time that has been passed is never read again. So it stays behind the times that the server says are not yet final, and does
/// not pass the latest steps while no series has a point there.
/// </remarks>
internal sealed class RangePager
{
    // Prometheus refuses more than 11,000 points for a series.
    private const int MostSteps = 10_000;
    private const int FirstSteps = 250;
    private const int NotesRemembered = 20;

    // How long empty steps are asked for again, in case their samples are late, as after a break in remote write.
    private const long LongestWaitForSamples = 5 * 60_000;

    private static readonly TimeSpan BetweenDelayChecks = TimeSpan.FromMinutes(10);

    private readonly PrometheusOptions _options;
    private readonly PrometheusClient _client;
    private readonly TimeProvider _clock;
    private readonly Action<string> _warn;
    private readonly Retries _retries;
    private readonly RepeatedSamples _repeats;
    private readonly Queue<string> _notes = [];
    private readonly long _step;
    private readonly long _first;
    private long _last;
    private int _steps = FirstSteps;
    private int _mostSteps = MostSteps;
    private TimeSpan _serverDelay;
    private long? _delayCheckedAt;

    // The first step that has never been asked for.
    private long _unasked;

    public RangePager(PrometheusOptions options, PrometheusClient client, TimeProvider clock, Action<string> warn, Action<string?> stuck)
    {
        (_options, _client, _clock, _warn) = (options, client, clock, warn);
        _retries = new Retries(options.Follow, clock, warn, stuck);
        _repeats = new RepeatedSamples(options, client, warn);
        _step = (long)options.Step.TotalMilliseconds;

        // Asked about the future, Prometheus repeats the last sample for five minutes.
        var now = clock.GetUtcNow();
        var end = options.To < now ? options.To.Value : now;
        _last = (options.Follow ? options.To ?? DateTimeOffset.MaxValue : end).ToUnixTimeMilliseconds();
        Next = _first = (options.From ?? PrometheusOptions.Before(end, TimeSpan.FromHours(1), options.Step)).ToUnixTimeMilliseconds();
    }

    /// <summary>The time of the next page's first point.</summary>
    public long Next { get; set; }

    /// <summary>Whether the last page was of the present, as it stood when the page was asked for.</summary>
    public bool IsAtPresent { get; private set; }

    /// <summary>After a page of the present: the time by which a series that is alive has had its latest point.</summary>
    public long Present { get; private set; }

    /// <inheritdoc cref="RepeatedSamples.LongestPause"/>
    public TimeSpan LongestPause => _repeats.LongestPause;

    /// <summary>The series of the next page, with just that page's points; null at the end of the range.</summary>
    /// <exception cref="InputException">The server refuses, or cannot be reached and is not waited for.</exception>
    public async Task<IReadOnlyList<RangeSeries>?> ReadAsync(CancellationToken stop)
    {
        while (Next <= _last)
        {
            var horizon = Horizon(_clock.GetUtcNow());
            if (Math.Max(Next, _unasked) - horizon is > 0 and var early)
            {
                await Task.Delay(TimeSpan.FromMilliseconds(Math.Min(early, 60_000)), _clock, stop).ConfigureAwait(false);
                continue;
            }

            var steps = (int)Math.Min(_steps, StepsUntil(Math.Min(_last, horizon)));
            try
            {
                if (await TryPageAsync(steps, horizon, stop).ConfigureAwait(false) is { } page)
                {
                    return page;
                }
            }
            catch (QueryFailure failure) when (failure.Outlook == Outlook.TooLarge && steps > 1)
            {
                _steps = _mostSteps = steps / 2;
            }
            catch (QueryFailure failure)
            {
                _steps = failure.Outlook == Outlook.TooSlow ? Math.Max(1, steps / 8) : _steps;
                await Task.Delay(_retries.WaitAfter(failure), _clock, stop).ConfigureAwait(false);
            }
        }

        return null;
    }

    /// <summary>Asks for so many steps. Returns null if what was learned of the server means that they must be asked for again.</summary>
    private async Task<RangeSeries[]?> TryPageAsync(int steps, long horizon, CancellationToken stop)
    {
        var (wasVictoriaMetrics, delay) = (_client.IsVictoriaMetrics, _serverDelay);
        var reply = await _client.QueryAsync(_options.Query, Next, Next + ((steps - 1) * _step), stop).ConfigureAwait(false);
        await CheckServerDelayAsync(stop).ConfigureAwait(false);
        if (_serverDelay > delay || _client.IsVictoriaMetrics != wasVictoriaMetrics)
        {
            return null;
        }

        // A quarter of the bound leaves room for series that appear.
        _steps = (int)Math.Clamp((long)steps * _options.MaxReplyBytes / 4 / Math.Max(1, reply.Bytes), 1, _mostSteps);
        var isAtPresent = _options.Follow && steps == StepsUntil(horizon);

        // If our clock is ahead of the server's, the last points are of its future. Its Date drops the fraction of a second.
        steps = (int)Math.Min(steps, reply.Date is { } date && _options.Follow ? StepsUntil(Horizon(date) + 1000) : steps);
        if (steps == 0)
        {
            _retries.Succeeded();
            Note("The server's clock is behind this machine's, so points are read by the server's.");
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Min(_step, 30_000)), _clock, stop).ConfigureAwait(false);
            return null;
        }

        // Some servers move the points to a grid of their own, or add more. Each time belongs to one page all the same.
        var (after, end) = (Next - _step, Next + ((steps - 1) * _step));
        RangeSeries[] page = [.. reply.Series.Select(series =>
            series with { Points = Array.FindAll(series.Points, point => point.Time > after && point.Time <= end) })];
        page = await _repeats.RemoveAsync(page, Next, end, keepsFirst: Next == _first, stop).ConfigureAwait(false);
        _retries.Succeeded();
        PassOnNotes(reply);
        IsAtPresent = isAtPresent;
        MovePast(page, end, horizon);
        return page;
    }

    private void MovePast(RangeSeries[] page, long end, long horizon)
    {
        if (!IsAtPresent)
        {
            Next = end + _step;
            return;
        }

        // The step that holds a time is the first at or after it.
        var newest = page.Max(series => series.Points is [.., var point] ? point.Time : (long?)null);
        var passed = Math.Max(newest is { } time ? time + _step - 1 : long.MinValue, horizon - LongestWaitForSamples);
        Next += StepsUntil(Math.Min(passed, end)) * _step;
        Present = newest is null ? end + _step : Next;
        _unasked = horizon - ((horizon - end) % _step) + _step;
    }

    private async Task CheckServerDelayAsync(CancellationToken stop)
    {
        var now = _clock.GetUtcNow();
        var isOfThePast = _last < now.AddHours(-1).ToUnixTimeMilliseconds();
        if (isOfThePast || (_delayCheckedAt is { } at && _clock.GetElapsedTime(at) < BetweenDelayChecks))
        {
            return;
        }

        // The measurement is only good to a second, and a failed one must not bring reading closer to the present.
        var delay = await _client.DelayAsync(stop).ConfigureAwait(false);
        _delayCheckedAt = _clock.GetTimestamp();
        if (delay > _serverDelay)
        {
            _serverDelay = delay;
            _last = _options.Follow ? _last : Math.Min(_last, (now - delay).ToUnixTimeMilliseconds());
        }
    }

    private long Horizon(DateTimeOffset now) =>
        _options.Follow ? (now - (_serverDelay > _options.Lag ? _serverDelay : _options.Lag)).ToUnixTimeMilliseconds() : _last;

    private long StepsUntil(long end) => end < Next ? 0 : ((end - Next) / _step) + 1;

    private void PassOnNotes(RangeReply reply)
    {
        if (reply.IsPartial)
        {
            Note("A reply was partial, so some series or points may be missing, and a sum may be too low.");
        }

        foreach (var note in reply.Notes.Take(NotesRemembered / 2))
        {
            Note($"Prometheus says: {note}.");
        }
    }

    /// <summary>Warns, unless this is among the latest warnings.</summary>
    private void Note(string note)
    {
        if (_notes.Contains(note))
        {
            return;
        }

        if (_notes.Count == NotesRemembered)
        {
            _notes.Dequeue();
        }

        _notes.Enqueue(note);
        _warn(note);
    }
}
