using Regen.State;

namespace Regen.Streaming;

// The rules' part of a saved series. Each is found by its text, so rules may be added and removed between runs.
internal sealed partial class SeriesAlerts
{
    public void Write(StateWriter writer)
    {
        writer.Write(1, _epoch);
        foreach (RuleWatch watch in _watches)
        {
            using StateCodec.Section section = writer.Open(2);
            writer.Write(1, watch.Rule.ToString());
            watch.Sync(writer);
        }

        SyncTime(writer);
    }

    public void Read(StateReader reader)
    {
        _epoch = reader.ReadInt32(1);
        for (int left = reader.CountOf(2); left > 0; left--)
        {
            using StateCodec.Section section = reader.Open(2);
            string? text = reader.ReadString(1);
            if (Array.Find(set.Rules, rule => rule.ToString() == text) is { } kept)
            {
                _watches = [.. _watches, RuleWatch.For(kept, set.Options)];
                _watches[^1].Sync(reader);
            }
        }

        SyncTime(reader);
    }

    /// <summary>Carries on after <see cref="Read"/>.</summary>
    /// <param name="open">The series' incidents that were open. Those that go on are taken out.</param>
    /// <param name="hasMoved">Whether the series comes from another set.</param>
    public void Resume(List<SeriesEvent> open, bool hasMoved)
    {
        foreach (RuleWatch watch in _watches.Where(watch => watch.IsFiring))
        {
            watch.Fired = open.Find(fired => AlertRule.TryParse(fired.Rule, out AlertRule? rule) && rule == watch.Rule);
            if (watch.Fired is null || !open.Remove(watch.Fired))
            {
                var finding = new Finding(null, null, "The rule was already firing when the checkpoint was saved.");
                set.Alerts.Announce(watch.Fired = FiredEvent(watch, finding, _clock.Ticks) with { IsRestored = true });
            }
        }

        if (hasMoved)
        {
            _clock.MoveTo(set.Alerts.Clock);
        }

        if (set.Alerts.IsLive)
        {
            _clock.SkipDowntime();
        }

        Bind();
        PlanWake();
    }

    private void SyncTime(StateCodec state)
    {
        state.Sync(3, ref _clock);
        state.Sync(4, ref _hasTimestamps);
        state.Sync(5, ref _heldValue);
    }
}
