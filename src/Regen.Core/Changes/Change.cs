namespace Regen.Changes;

/// <summary>What ends an epoch.</summary>
/// <param name="Kind">Which test found it.</param>
/// <param name="Direction">1 for a rise, −1 for a fall, and 0 for a change that is neither.</param>
internal readonly record struct Change(ChangeKind Kind, int Direction);

internal enum ChangeKind
{
    /// <summary>A CUSUM has passed its limit: see <see cref="Cusums"/>.</summary>
    Shift,

    /// <summary>The same, for the CUSUM of slices that are far outside the reference.</summary>
    ExtremeShift,

    /// <summary>A rise in a series whose slices are nearly all equal, such as one of rare errors.</summary>
    MoreEvents,

    /// <summary>The series has jumped out of its range: see <see cref="RangeTest"/>.</summary>
    Step,

    /// <summary>It is back at the level of the epoch before: see <see cref="ReturnTest"/>.</summary>
    Return,

    /// <summary>It repeats one value: see <see cref="FreezeTest"/>.</summary>
    Freeze,

    /// <summary>It was frozen, and moves again.</summary>
    Thaw,

    /// <summary>Hour after hour, it is unlike the same hour of earlier days: see <see cref="UsualDay"/>.</summary>
    DailyShift,

    /// <summary>A learned cut has stopped closing blocks.</summary>
    Stall,
}
