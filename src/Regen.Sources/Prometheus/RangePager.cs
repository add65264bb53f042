namespace Regen.Connectors.Prometheus;

/// <summary>
/// Walks a query's range in pages, each of which starts one step after the last one ended. It sizes them to the server's
/// limits and ours, keeps up with the present if asked to, and tries again after a failure. Times are Unix milliseconds.
/// </summary>
internal sealed class RangePager
{
    // Prometheus refuses more than 11,000 points for a series.
    private const int MostSteps = 10_000;
    private const int FirstSteps = 250;
    private const int MostNotes = 20;

    // A run that must end gives up soon. One that follows gives even a lasting failure minutes, as while a token is renewed.
    private const int TriesOfAnalysis = 3;
    private const int TriesOfLastingFailure = 15;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan WarningPeriod = TimeSpan.FromMinutes(5);

    private readonly PrometheusOptions _options;
    private readonly PrometheusClient _client;
    private readonly TimeProvider _clock;
    private readonly Action<string> _warn;
    private readonly Action<string?> _stuck;
    private readonly HashSet<string> _notes = [];
    private readonly long _step;
    private readonly long _last;
    private int _steps = FirstSteps;
    private int _mostSteps = MostSteps;
    private bool _hasAnswered;
    private bool _isStuck;
    private long _warnedAt;

    public RangePager(PrometheusOptions options, PrometheusClient client, TimeProvider clock, Action<string> warn, Action<string?> stuck)
    {
        (_options, _client, _clock, _warn, _stuck) = (options, client, clock, warn, stuck);
        _step = (long)options.Step.TotalMilliseconds;

        // Asked about the future, Prometheus repeats the last sample for five minutes.
        var now = clock.GetUtcNow();
        var end = options.To < now ? options.To.Value : now;
        _last = (options.Follow ? options.To ?? DateTimeOffset.MaxValue : end).ToUnixTimeMilliseconds();
        Next = (options.From ?? PrometheusOptions.Before(end, TimeSpan.FromHours(1), options.Step)).ToUnixTimeMilliseconds();
    }

    /// <summary>The time of the next page's first point.</summary>
    public long Next { get; set; }

    /// <summary>Whether the last page was of the present, as it stood when the page was asked for.</summary>
    public bool IsAtPresent { get; private set; }

    /// <summary>The series of the next page, with just that page's points; null at the end of the range.</summary>
    /// <exception cref="InputException">The server refuses, or cannot be reached and is not waited for.</exception>
    public async Task<IReadOnlyList<RangeSeries>?> ReadAsync(CancellationToken stop)
    {
        for (var failures = 0; Next <= _last;)
        {
            var horizon = Horizon(_clock.GetUtcNow());
            if (Next > horizon)
            {
                await Task.Delay(TimeSpan.FromMilliseconds(Math.Min(Next - horizon, 60_000)), _clock, stop).ConfigureAwait(false);
                continue;
            }

            var steps = (int)Math.Min(_steps, StepsUntil(Math.Min(_last, horizon)));
            try
            {
                var reply = await _client.QueryAsync(Next, Next + ((steps - 1) * _step), stop).ConfigureAwait(false);
                Accept(reply, steps);
                IsAtPresent = _options.Follow && steps == StepsUntil(horizon);

                // If our clock is ahead of the server's, the last points are of its future. Its Date drops the fraction of a second.
                steps = (int)Math.Min(steps, reply.Date is { } date && _options.Follow ? StepsUntil(Horizon(date) + 1000) : steps);
                if (steps > 0)
                {
                    return Take(reply, steps);
                }

                Note("The server's clock is behind this machine's, so points are read by the server's.");
                await Task.Delay(_options.Step < LongestWait ? _options.Step : LongestWait, _clock, stop).ConfigureAwait(false);
            }
            catch (QueryFailure failure) when (failure.Outlook == Outlook.TooLarge && steps > 1)
            {
                _steps = _mostSteps = steps / 2;
            }
            catch (QueryFailure failure)
            {
                _steps = failure.Outlook == Outlook.TooSlow ? Math.Max(1, steps / 8) : _steps;
                await Task.Delay(WaitAfter(failure, ++failures), _clock, stop).ConfigureAwait(false);
            }
        }

        return null;
    }

    private long Horizon(DateTimeOffset now) => _options.Follow ? (now - _options.Lag).ToUnixTimeMilliseconds() : _last;

    private long StepsUntil(long end) => end < Next ? 0 : ((end - Next) / _step) + 1;

    private void Accept(RangeReply reply, int steps)
    {
        if (_isStuck && _options.Follow)
        {
            _warn("Prometheus is answering again. Reading on from where it stopped.");
        }

        (_hasAnswered, _isStuck) = (true, false);
        _stuck(null);
        foreach (var note in reply.Notes)
        {
            Note($"Prometheus says: {note}.");
        }

        // A quarter of the bound leaves room for series that appear.
        _steps = (int)Math.Clamp((long)steps * _options.MaxReplyBytes / 4 / Math.Max(1, reply.Bytes), 1, _mostSteps);
    }

    /// <summary>Some servers move the points to a grid of their own, or add more. Each time belongs to one page all the same.</summary>
    private RangeSeries[] Take(RangeReply reply, int steps)
    {
        var (after, end) = (Next - _step, Next + ((steps - 1) * _step));
        Next = end + _step;
        return [.. reply.Series.Select(series =>
            series with { Points = Array.FindAll(series.Points, p => p.Time > after && p.Time <= end) })];
    }

    private TimeSpan WaitAfter(QueryFailure failure, int failures)
    {
        var tries = (failure.Outlook is Outlook.Passing or Outlook.TooSlow, _options.Follow) switch
        {
            (true, true) => int.MaxValue,
            (true, false) => TriesOfAnalysis,
            (false, true) when _hasAnswered => TriesOfLastingFailure,
            _ => 1,
        };
        if (failures >= tries)
        {
            throw new InputException(failure.Message);
        }

        if (_options.Follow && (!_isStuck || _clock.GetElapsedTime(_warnedAt) >= WarningPeriod))
        {
            _warnedAt = _clock.GetTimestamp();
            _warn($"{failure.Message} Trying again.");
        }

        _isStuck = true;
        _stuck(failure.Message);
        var wait = Math.Min(FirstWait.Ticks << Math.Min(failures - 1, 10), LongestWait.Ticks);
        return TimeSpan.FromTicks(Math.Clamp(failure.RetryAfter?.Ticks ?? 0, wait, WarningPeriod.Ticks));
    }

    private void Note(string note)
    {
        if (_notes.Count < MostNotes && _notes.Add(note))
        {
            _warn(_notes.Count < MostNotes ? note : $"{note} Further warnings are not shown.");
        }
    }
}
