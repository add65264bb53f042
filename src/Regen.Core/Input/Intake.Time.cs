namespace Regen.Input;

// Which timestamps to believe, and the series' own clock, which never goes back.
internal sealed partial class Intake
{
    // The series' clock must stay within a long, even after a jump to the year 9999.
    private const long MostClockOffset = long.MaxValue / 2;

    /// <summary>No more witnesses will come: believes a jump in time if a later observation bears it out, or it is short.</summary>
    public void EndDoubt()
    {
        while (InDoubt > 0)
        {
            Decide(believe: _jumps!.IsLikely(_counts.LatestTime ?? 0));
        }
    }

    private void AddTimed(in Observation observation, long time, TimeJumps jumps)
    {
        long latest = _counts.LatestTime ?? time;
        if (jumps.Waiting > 0 && !jumps.BearsOut(time, latest))
        {
            Decide(believe: false);
        }

        if (jumps.Waiting == 0 && !jumps.IsJump(time - latest))
        {
            Accept(observation, time);
            return;
        }

        _pending.AllowBare(0);
        jumps.Hold(_needsItems ? observation : observation with { Item = null });
        if (jumps.Waiting == TimeJumps.Witnesses)
        {
            Decide(believe: true);
        }
    }

    /// <summary>Passes on the observations in doubt: at their own times, or else at the latest one that is believed.</summary>
    private void Decide(bool believe)
    {
        foreach ((int index, Observation observation) in _jumps!.Release().Index())
        {
            long time = observation.Time?.UtcTicks ?? 0, latest = _counts.LatestTime ?? time;
            if (!believe)
            {
                _counts.FutureTimestamps += time > latest ? 1 : 0;
                Accept(observation, Math.Min(time, latest));
            }
            else if (index == 0)
            {
                _counts.StepsBack += time < latest && Rewind(time) ? 1 : 0;
                Accept(observation, time);
            }
            else
            {
                // A witness may itself be a further jump.
                Add(observation);
            }
        }
    }

    /// <returns>The time on the series' clock.</returns>
    private long Advance(long ticks)
    {
        long latest = _counts.LatestTime ?? ticks;
        if (ticks >= latest)
        {
            _jumps!.Advance(ticks - latest);
            _counts.LatestTime = ticks;
        }
        else if (_jumps!.Disproves(ticks, latest) && Rewind(ticks))
        {
            // A long way back, it is the latest time that was wrong. A short way back, the clock has been set.
            _counts.FutureTimestamps += _jumps.IsFar(latest - ticks) ? 1 : 0;
            _counts.StepsBack += _jumps.IsFar(latest - ticks) ? 0 : 1;
        }
        else
        {
            _counts.LateTimestamps++;
        }

        return _counts.Clock;
    }

    /// <summary>Carries on from an earlier time, while the series' own clock stands still. False if that clock could overflow.</summary>
    private bool Rewind(long ticks)
    {
        if (_counts.Clock - ticks >= MostClockOffset)
        {
            return false;
        }

        // What is pending was dated with the old offset.
        PassPending();
        (_counts.ClockOffset, _counts.LatestTime) = (_counts.Clock - ticks, ticks);
        return true;
    }
}
