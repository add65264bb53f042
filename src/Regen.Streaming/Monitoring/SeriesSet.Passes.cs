namespace Regen.Streaming;

// Going over the series, to publish those that have news and to find the silent ones.
internal sealed partial class SeriesSet
{
    private enum Pass
    {
        Sweep,
        Refresh,
        Complete,
    }

    /// <summary>Publishes the series that have changed or fallen idle, and lets go of those that have expired.</summary>
    /// <param name="gate">
    /// The lock under which other threads add observations, if any do. It is held while series are copied,
    /// and not while they are resampled or published.
    /// </param>
    public void Refresh(Lock? gate = null) => Run(Pass.Refresh, gate);

    /// <summary>As <see cref="Refresh"/>, for silent series only.</summary>
    public void Sweep(Lock? gate = null) => Run(Pass.Sweep, gate);

    /// <summary>Publishes every series whose latest result is not already out.</summary>
    public void Complete() => Run(Pass.Complete, gate: null);

    private void Run(Pass pass, Lock? gate)
    {
        Alerts.Occasion = pass != Pass.Complete ? Occasion.Timed : MayResume ? Occasion.Paused : Occasion.Last;
        try
        {
            PublishAll(pass, gate);
        }
        finally
        {
            Alerts.Occasion = Occasion.Counted;
        }
    }

    private void PublishAll(Pass pass, Lock? gate)
    {
        bool shared = gate is not null;
        gate ??= new Lock();
        var batch = new RefreshBatch();
        var expired = new List<string>();
        bool hasFoundSilence = false;
        int next = 0;
        int end;
        HashSet<Series> evicted;
        lock (gate)
        {
            _inOrder.RemoveAll(static series => series.IsExpired);
            HasStaleSeries = false;

            // Series that arrive during the pass wait for the next, so that it ends.
            end = _inOrder.Count;
            evicted = pass == Pass.Complete ? [] : ChooseEvicted();
            FitIn(added: null);
        }

        while (next < end)
        {
            lock (gate)
            {
                // A long pass must not date an arrival before it happened.
                long now = Clock.GetTimestamp();
                for (; next < end && !batch.IsFull; next++)
                {
                    Series series = _inOrder[next];
                    if (Visit(series, pass, now, evicted.Contains(series)))
                    {
                        batch.Add(series, copy: shared);
                        hasFoundSilence |= series.IsIdle || series.IsStale;
                    }

                    if (series.IsExpired)
                    {
                        Forget(series);
                        expired.Add(series.Name);
                        hasFoundSilence = true;
                    }
                }
            }

            batch.Publish();
            expired.ForEach(Withdraw);
            expired.Clear();
        }

        // A sweep that finds nothing publishes nothing, or else counted results would depend on when it came.
        if (pass != Pass.Sweep || hasFoundSilence)
        {
            Groups?.Publish(gate, isLast: pass == Pass.Complete);
        }
    }

    /// <summary>Marks a silent series as idle or expired, and says whether the pass publishes it.</summary>
    private bool Visit(Series series, Pass pass, long now, bool isEvicted)
    {
        if (pass == Pass.Complete)
        {
            return series.HasNews || !series.WasPublished;
        }

        TimeSpan silence = series.Silence(now);
        series.IsExpired = isEvicted || silence >= Options.ExpireAfter;
        bool isOverdue = _overdue.Remove(series, out long received) && received == series.Received;
        if (!series.IsIdle && (series.IsExpired || isOverdue || silence >= Options.IdleAfter))
        {
            series.SaveBeforeChange();
            series.MarkIdle();
            return true;
        }

        // An expired series needs a last result to end its incidents.
        return series.IsStale || (pass == Pass.Refresh && series.HasNews) || (series.IsExpired && series.Alerts is { IsAnyFiring: true });
    }
}
