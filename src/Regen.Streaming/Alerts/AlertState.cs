using Regen.State;

namespace Regen.Streaming;

/// <summary>Which of a series' rules are firing. It takes more to fire a rule than to keep it firing, so alerts do not flap.</summary>
internal sealed class AlertState(AlertRule[] rules)
{
    // One odd value after hours of zeros makes a result `stalled`, but should wake nobody.
    private const int ShortestStall = 8;

    private readonly AlertRule[] _rules = rules;
    private readonly Phase[] _phases = new Phase[rules.Length];

    // That of the last results; 0 before the first.
    private int _epoch;

    private enum Phase : byte
    {
        Quiet,
        Firing,

        /// <summary>Firing since a change, until the new epoch can be trusted.</summary>
        Held,
    }

    /// <summary>Reads saved state by the text of each rule, so that rules may be added and removed between runs.</summary>
    public static AlertState? Read(StateReader reader, AlertRule[] rules)
    {
        var state = new AlertState(rules) { _epoch = reader.ReadInt32(1) };
        for (int left = reader.CountOf(2); left > 0; left--)
        {
            using StateCodec.Section section = reader.Open(2);
            string? text = reader.ReadString(1);
            Phase phase = reader.ReadBoolean(2) ? Phase.Held : Phase.Firing;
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
        writer.Write(1, state?._epoch ?? 0);
        for (int i = 0; i < phases.Length; i++)
        {
            if (phases[i] != Phase.Quiet)
            {
                using StateCodec.Section section = writer.Open(2);
                writer.Write(1, state!._rules[i].ToString());
                writer.Write(2, phases[i] == Phase.Held);
            }
        }
    }

    /// <summary>The state of some of these rules; null for none.</summary>
    public AlertState? Only(AlertRule[] kept)
    {
        var state = new AlertState(kept) { _epoch = _epoch };
        for (int i = 0; i < kept.Length; i++)
        {
            state._phases[i] = _phases[Array.IndexOf(_rules, kept[i])];
        }

        return kept.Length > 0 ? state : null;
    }

    /// <summary>The threshold rules on a published result that are not firing, yet have not been ruled out.</summary>
    public static IEnumerable<AlertRule> Unjudged(IEnumerable<AlertRule> rules, IntervalEstimate result) =>
        rules.Where(rule => rule.Statistic == result.Statistic && !result.Alerts.Contains(rule.ToString()))
            .Where(rule => !AlertEvidence.IsJudged(rule.For(result), result));

    /// <param name="results">One for each statistic, with its unit, and the status that the data give.</param>
    /// <param name="idle">Whether the series is silent. That fires <c>idle</c>, and clears nothing.</param>
    public void Update(IReadOnlyList<IntervalEstimate> results, bool idle)
    {
        bool isFirstLook = _epoch == 0, newEpoch = results[0].Epoch != Math.Max(1, _epoch);
        _epoch = results[0].Epoch;
        for (int i = 0; i < _rules.Length; i++)
        {
            AlertRule rule = _rules[i];
            if (rule.Statistic is not null)
            {
                IntervalEstimate result = results.First(result => result.Statistic == rule.Statistic);
                _phases[i] = NextForThreshold(rule.For(result), _phases[i], result, newEpoch);
            }
            else if (rule.Status is null or Status.Stalled or Status.Drifting && IsChanging(_phases[i], results, newEpoch, isFirstLook))
            {
                _phases[i] = Phase.Held;
            }
            else
            {
                bool needsMore = !isFirstLook && _phases[i] == Phase.Quiet;
                bool holds = rule.Status == Status.Idle ? idle : results.Any(result => Shows(result, rule.Status, needsMore));
                _phases[i] = holds ? Phase.Firing : Phase.Quiet;
            }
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

    private static Phase NextForThreshold(AlertRule rule, Phase phase, IntervalEstimate result, bool newEpoch)
    {
        // The stall that ended the last epoch may have come and gone between two results.
        if (newEpoch && (phase != Phase.Quiet || rule.IsPassedBy(result.Evidence.EpochEndValue)))
        {
            phase = Phase.Held;
        }

        bool isGrown = result.Plain is not null && result.Epochs is [.., { Observations: >= AlertEvidence.EnoughObservations }];
        if (phase == Phase.Held && !isGrown && !Diagnosis.IsSettled(result))
        {
            return phase;
        }

        return AlertEvidence.Fires(rule, result) || (phase != Phase.Quiet && !AlertEvidence.IsBack(rule, result))
            ? Phase.Firing
            : Phase.Quiet;
    }

    /// <summary>Whether a change is among the values described, or the epoch after one has yet to settle.</summary>
    private static bool IsChanging(Phase phase, IReadOnlyList<IntervalEstimate> results, bool newEpoch, bool isFirstLook) =>
        results[0].Present is not null
        || (newEpoch && !isFirstLook) // A change that came and settled between two results still shows once.
        || ((newEpoch || phase == Phase.Held) && !results.Any(Diagnosis.IsSettled));

    /// <param name="result">A result.</param>
    /// <param name="status">What a rule watches for.</param>
    /// <param name="needsMore">Whether the rule has been checked before. A steady series shows slight signs now and then.</param>
    private static bool Shows(IntervalEstimate result, Status? status, bool needsMore) =>
        (result.Status == status || result.Present?.Status == status) && status switch
        {
            null => false,
            Status.Stalled => result.Evidence.OpenLength >= ShortestStall && !(needsMore && Diagnosis.IsSlight(result)),
            Status.Drifting => !(needsMore && Diagnosis.IsSlight(result)),
            _ => true,
        };
}
