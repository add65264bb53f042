namespace Regen;

/// <summary>How a requirement stands.</summary>
public enum RequirementOutcome
{
    /// <summary>The values keep the rule, but are too few or too unsteady to show that it holds.</summary>
    Undecided,

    /// <summary>The values keep the rule, and so does the whole interval.</summary>
    Pass,

    /// <summary>The values break the rule.</summary>
    Fail,
}

/// <summary>A requirement's rule, such as <c>p95&lt;200ms</c>, and how it stands.</summary>
/// <param name="Rule">The rule.</param>
/// <param name="Outcome">How it stands.</param>
public readonly record struct RequirementResult(string Rule, RequirementOutcome Outcome)
{
    /// <summary>Such as <c>p95&lt;200ms pass</c>.</summary>
    public override string ToString() => $"{Rule} {Names.Of(Outcome)}";
}
