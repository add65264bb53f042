using Regen.Input;
using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// The points that a series with a steady pace should have had, as one from a Prometheus query has. A target that is down gives no
/// rows at all, so only the times show what is missing.
/// </summary>
internal sealed class MissingPoints : IStateful
{
    // Where the source does not say what a gap is, it is a pause of more than so many usual steps.
    private const int StepsInGap = 5;

    private readonly Lock _lock = new();
    private readonly MissingLog _gaps = new();

    private long? _latestTicks;

    // The pauses between points that were not gaps, and the length of those that were.
    private long _steps;
    private double _stepSeconds;
    private double _gapSeconds;

    // Not saved, since a resumed run may ask for a longer range.
    private DateTimeOffset? _endedAt;

    /// <summary>Notes a point, usable or not.</summary>
    /// <param name="position">The usable points before this one.</param>
    /// <param name="time">The point's own time.</param>
    /// <param name="longestPause">The longest time between two points that is not a gap, if the source knows it.</param>
    public void Add(long position, DateTimeOffset time, TimeSpan? longestPause)
    {
        var pause = TimeSpan.FromTicks(time.UtcTicks - _latestTicks ?? 0);
        _latestTicks = Math.Max(time.UtcTicks, _latestTicks ?? 0);
        if (pause <= TimeSpan.Zero)
        {
            return;
        }

        if (!IsGap(pause, longestPause))
        {
            (_steps, _stepSeconds) = (_steps + 1, _stepSeconds + pause.TotalSeconds);
            return;
        }

        // A series whose points are always far apart has no pace to fall short of.
        if (_stepSeconds > 0)
        {
            lock (_lock)
            {
                _gaps.Add(position, (long)Math.Round(pause.TotalSeconds * _steps / _stepSeconds) - 1);
                _gapSeconds += pause.TotalSeconds;
            }
        }
    }

    /// <summary>Says whether the series stopped early: by a gap that is more of its life than may be missing.</summary>
    public bool EndRange(DateTimeOffset end, TimeSpan? longestPause, double maxMissing)
    {
        DateTimeOffset latest = _latestTicks is { } ticks ? new(ticks, TimeSpan.Zero) : end;
        double absent = (end - latest).TotalSeconds;
        _endedAt = IsGap(end - latest, longestPause) && absent > maxMissing * (absent + _stepSeconds + _gapSeconds) ? latest : null;
        return _endedAt is not null;
    }

    public IntervalEstimate CountIn(IntervalEstimate result)
    {
        lock (_lock)
        {
            result = _gaps.Total == 0 ? result : UnseenRows.Count(result, _gaps, result.Seen - result.Observations, result.Seen);
            return _endedAt is null ? result : result with { Unseen = result.Unseen with { EndedAt = _endedAt } };
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _gaps);
        state.Sync(2, ref _steps);
        state.Sync(3, ref _stepSeconds);
        state.Sync(4, ref _gapSeconds);
        state.Sync(5, ref _latestTicks);
    }

    private bool IsGap(TimeSpan pause, TimeSpan? longestPause) =>
        longestPause is null ? pause.TotalSeconds * _steps > StepsInGap * _stepSeconds : pause > longestPause;
}
