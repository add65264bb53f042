namespace Regen.Streaming;

// The work that rules need from the wall clock, and what can be said of them only for the run as a whole.
internal sealed partial class Driver
{
    private static readonly TimeSpan RuleTick = TimeSpan.FromSeconds(1);

    // By then, a live run is taken to have met its series.
    private static readonly TimeSpan TimeToMeetSeries = TimeSpan.FromMinutes(1);

    private EmptyRunWatch? _emptyRun;
    private long? _tickedAt;
    private TimeSpan _watchedFor;
    private bool _hasCheckedSelectors;

    /// <summary>Has time pass for the rules while no rows come. Returns the pause before the next call.</summary>
    private TimeSpan TickRules()
    {
        long now = _run.Clock.GetTimestamp();
        TimeSpan elapsed = _run.Clock.GetElapsedTime(_tickedAt ?? now, now);
        _tickedAt = now;
        lock (_publishing)
        {
            // While the input is held back, its quiet says nothing of the series.
            if (!_sets.Exists(static set => set.Alerts.IsLive && set.Rules.Length + set.Options.Requirements.Count > 0)
                || _isComplete || _source.IsBackedUp || _run.Sink.IsBackedUp || !Drain())
            {
                return RuleTick;
            }

            lock (Gate)
            {
                _sets.ForEach(set => set.PassTime(elapsed));
                (_emptyRun ??= new(_run.Monitor, _run.Clock)).Tick(_sets, elapsed);
                if ((_watchedFor += elapsed) >= TimeToMeetSeries)
                {
                    WarnOfUnmatchedSelectors();
                }
            }

            foreach (SeriesSet set in _sets.Where(static set => set.HasStaleSeries))
            {
                set.Sweep(_isShared ? Gate : null);
            }

            Flush();
            return RuleTick;
        }
    }

    private void WarnOfUnmatchedSelectors()
    {
        if (_hasCheckedSelectors || !_sets.Exists(static set => set.Count > 0))
        {
            return;
        }

        _hasCheckedSelectors = true;
        Series example = _sets.SelectMany(set => set.All).First();
        string labels = example.Labels.Count > 0 ? $"has the labels {example.Labels}" : "has no labels, but {series=NAME} picks it";
        foreach (AlertRule rule in _sets.SelectMany(set => set.Rules).Distinct())
        {
            if (!rule.Selector.IsAll && !_sets.Exists(set => set.Alerts.HasMatched(rule)))
            {
                Warn(rule.Written, "that rule watches nothing");
            }
        }

        foreach (Requirement rule in _sets.SelectMany(set => set.Options.Requirements).Distinct())
        {
            if (!_sets.SelectMany(set => set.All).Any(series => rule.Selector.Matches(series.Name, series.Labels)))
            {
                Warn(rule.ToString(), "that requirement cannot pass");
            }
        }

        void Warn(string rule, string consequence) => _run.Log.Warn(
            $"The selector of '{rule}' matches no series, so {consequence}. " + SafeText.Of($"For example, '{example.Name}' {labels}."));
    }
}
