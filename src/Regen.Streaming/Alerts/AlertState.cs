using Regen.State;

namespace Regen.Streaming;

/// <summary>Which of a series' rules are firing. It takes more to fire a rule than to keep it firing, so alerts do not flap.</summary>
internal sealed class AlertState(AlertRule[] rules)
{
    private readonly AlertRule[] _rules = rules;
    private readonly Phase[] _phases = new Phase[rules.Length];
    private int _epoch = 1;

    private enum Phase : byte
    {
        Quiet,
        Firing,

        /// <summary>Firing since an earlier epoch, until the new one can be trusted.</summary>
        Held,
    }

    /// <summary>Reads saved state by the text of each rule, so that rules may be added and removed between runs.</summary>
    public static AlertState? Read(StateReader reader, AlertRule[] rules)
    {
        var state = new AlertState(rules) { _epoch = reader.ReadInt32() };
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string text = reader.ReadString();
            Phase phase = reader.ReadBoolean() ? Phase.Held : Phase.Firing;
            int index = Array.FindIndex(rules, rule => rule.ToString() == text);
            if (index >= 0)
            {
                state._phases[index] = phase;
            }
        }

        return rules.Length > 0 ? state : null;
    }

    public static void Write(StateWriter writer, AlertState? state)
    {
        Phase[] phases = state?._phases ?? [];
        writer.Write(state?._epoch ?? 1);
        writer.Write(phases.Count(phase => phase != Phase.Quiet));
        for (int i = 0; i < phases.Length; i++)
        {
            if (phases[i] != Phase.Quiet)
            {
                writer.Write(state!._rules[i].ToString());
                writer.Write(phases[i] == Phase.Held);
            }
        }
    }

    /// <param name="results">One for each statistic, with the status that the data give.</param>
    /// <param name="idle">Whether the series is silent. That fires <c>idle</c>, and clears nothing.</param>
    /// <param name="windowed">Whether the results are over a sliding window.</param>
    public void Update(IReadOnlyList<IntervalEstimate> results, bool idle, bool windowed)
    {
        bool newEpoch = results[0].Epoch != _epoch;
        _epoch = results[0].Epoch;
        for (int i = 0; i < _rules.Length; i++)
        {
            AlertRule rule = _rules[i];
            _phases[i] = rule.Status is { } status
                ? NextForStatus(status, _phases[i], results, idle, newEpoch)
                : NextForThreshold(rule, _phases[i], results.First(result => result.Statistic == rule.Statistic), windowed, newEpoch);
        }
    }

    /// <summary>The firing rules that belong on a statistic's result.</summary>
    public IReadOnlyList<string> Firing(string statistic)
    {
        List<string>? firing = null;
        for (int i = 0; i < _rules.Length; i++)
        {
            if (_phases[i] != Phase.Quiet && _rules[i].AppliesTo(statistic))
            {
                (firing ??= []).Add(_rules[i].ToString());
            }
        }

        return firing?.ToArray() ?? [];
    }

    private static Phase NextForThreshold(AlertRule rule, Phase phase, IntervalEstimate result, bool windowed, bool newEpoch)
    {
        // The stall that ended the last epoch may have come and gone between two results.
        if (newEpoch && (phase != Phase.Quiet || rule.IsPassedBy(result.EpochEndValue)))
        {
            phase = Phase.Held;
        }

        if (phase == Phase.Held && IsSettled(result))
        {
            phase = Phase.Firing;
        }

        if (phase == Phase.Held)
        {
            return phase;
        }

        // A window with no closed block left in it has only the open one to go by.
        bool isBack = (result.Estimate ?? (windowed ? result.OpenValue : null)) is { } level && !rule.IsPassedBy(level);
        return AlertEvidence.Fires(rule, result, windowed) || (phase == Phase.Firing && !isBack) ? Phase.Firing : Phase.Quiet;
    }

    private static Phase NextForStatus(Status status, Phase phase, IReadOnlyList<IntervalEstimate> results, bool idle, bool newEpoch)
    {
        // Only a stall starts a new epoch.
        bool carriedOver = phase == Phase.Held || (newEpoch && (status == Status.Stalled || (status == Status.Drifting && phase == Phase.Firing)));
        if (carriedOver && !results.Any(IsSettled))
        {
            return Phase.Held;
        }

        return (status == Status.Idle ? idle : results.Any(result => result.Status == status)) ? Phase.Firing : Phase.Quiet;
    }

    private static bool IsSettled(IntervalEstimate result) => result.Status is Status.Ok or Status.Constant;
}
