namespace Regen.Streaming;

/// <summary>What an <see cref="AlertRule"/> watches for. <see cref="RuleWatch.For"/> has the code of each.</summary>
internal enum RuleKind
{
    Threshold,
    Silent,
    Unusual,
    UnusuallyHigh,
    UnusuallyLow,
    Change,
    Status,
}
