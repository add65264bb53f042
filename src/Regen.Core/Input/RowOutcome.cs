namespace Regen;

/// <summary>Whether a row counts as an error. The numbers are stored.</summary>
internal enum RowOutcome : byte
{
    Success,
    Error,

    /// <summary>The row does not say, as when its status is empty. For <see cref="Statistic.Errors"/> it is a missing row.</summary>
    Unknown,
}
