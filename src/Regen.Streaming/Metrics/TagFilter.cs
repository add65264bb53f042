using Regen.Conditions;
using Tags = System.ReadOnlySpan<System.Collections.Generic.KeyValuePair<string, object?>>;

namespace Regen.Streaming;

/// <summary>Tests a measurement's tags against the conditions of an <see cref="InstrumentSource"/>. Thread-safe.</summary>
/// <remarks>A tag that is missing counts as empty.</remarks>
internal sealed class TagFilter(InstrumentSource source)
{
    // A measurement is heard if it meets one condition of each group.
    private readonly Test[][] _where = Grouped(source.Where, condition => condition.Operator == ConditionOperator.Equal);

    // It is an error if it meets every condition of one group.
    private readonly Test[][] _errors =
        Grouped(source.Errors, condition => condition.Operator is ConditionOperator.NotEqual or ConditionOperator.DoesNotMatch);

    /// <summary>What is wrong with a condition, if anything is.</summary>
    public static string? Problem(string? condition)
    {
        try
        {
            _ = FieldCondition.Parse(condition ?? "");
            return null;
        }
        catch (FormatException e)
        {
            return e.Message.TrimEnd('.');
        }
    }

    public bool Keeps(Tags tags)
    {
        // Every condition is tried, so that each is known to have been met or not.
        bool keeps = true;
        foreach (Test[] group in _where)
        {
            bool meetsOne = false;
            foreach (Test test in group)
            {
                meetsOne |= test.Try(tags) == true;
            }

            keeps &= meetsOne;
        }

        return keeps;
    }

    /// <summary>Unknown if there are no conditions on errors, or none is met and one could not be tested.</summary>
    public RowOutcome OutcomeOf(Tags tags)
    {
        RowOutcome outcome = _errors.Length == 0 ? RowOutcome.Unknown : RowOutcome.Success;
        foreach (Test[] group in _errors)
        {
            bool? meetsAll = true;
            foreach (Test test in group)
            {
                meetsAll &= test.Try(tags);
            }

            if (meetsAll == true)
            {
                return RowOutcome.Error;
            }

            outcome = meetsAll is null ? RowOutcome.Unknown : outcome;
        }

        return outcome;
    }

    /// <summary>A sentence for each condition that looks misspelt, going by the measurements so far.</summary>
    public IEnumerable<string> Doubts() =>
    [
        .. from test in _where.SelectMany(@group => @group)
           where test.WasTried && !(test.WasMet && (test.SawTag || test.Condition.Text.Length == 0))
           select test.SawTag
               ? $"No measurement of {source.Name} has met the condition '{test.Condition}' so far. Check its text."
               : LacksTag(test),
        .. from test in _errors.SelectMany(@group => @group)
           where test is { WasTried: true, SawTag: false, Condition.ComparesNumbers: true }
           select LacksTag(test),
    ];

    private static Test[][] Grouped(IEnumerable<string> conditions, Func<FieldCondition, bool> joinsOthersOfItsTag) =>
    [
        .. conditions.Select(text => FieldCondition.Parse(text))
            .GroupBy(condition => (condition.Name, joinsOthersOfItsTag(condition) ? null : condition), condition => new Test(condition))
            .Select(group => group.ToArray()),
    ];

    private string LacksTag(Test test) =>
        $"No measurement of {source.Name} has had the tag '{test.Condition.Name}' so far, which '{test.Condition}' is about. "
        + "Check its name.";

    /// <summary>A condition, and what has been seen of it. Each flag is written once, so that threads do not contend for it.</summary>
    private sealed class Test(FieldCondition condition)
    {
        public FieldCondition Condition => condition;

        public bool WasTried { get; private set; }

        public bool SawTag { get; private set; }

        public bool WasMet { get; private set; }

        /// <summary>Null if the condition compares numbers, and the tag is missing.</summary>
        public bool? Try(Tags tags)
        {
            string? value = SeriesKey.Find(tags, condition.Name);
            bool isMet = condition.Matches(value ?? "");
            if (!WasTried || (value is not null && !SawTag) || (isMet && !WasMet))
            {
                Note(value is not null, isMet);
            }

            return value is null && condition.ComparesNumbers ? null : isMet;
        }

        private void Note(bool hasTag, bool isMet)
        {
            lock (condition)
            {
                (WasTried, SawTag, WasMet) = (true, SawTag || hasTag, WasMet || isMet);
            }
        }
    }
}
