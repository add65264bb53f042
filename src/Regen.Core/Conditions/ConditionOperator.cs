namespace Regen.Conditions;

/// <summary>How a <see cref="FieldCondition"/> compares a value with its text. Those from <see cref="Less"/> on compare numbers.</summary>
internal enum ConditionOperator
{
    Equal,
    NotEqual,

    /// <summary>A regular expression is found somewhere in the value.</summary>
    Matches,
    DoesNotMatch,
    Less,
    AtMost,
    Greater,
    AtLeast,
}
