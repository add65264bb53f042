namespace Regen.Signals;

/// <summary>
/// A level that a series is heading for. It is a ceiling if the series began at or below it, as used space does, and otherwise a
/// floor, as 0 is for free space.
/// </summary>
/// <param name="Level">The limit.</param>
/// <param name="FirstValue">The series' first value.</param>
internal readonly record struct Limit(double Level, double FirstValue)
{
    /// <summary>1 for a ceiling, and −1 for a floor. Free space may begin at 0, and 0 is a floor all the same.</summary>
    public int Direction => FirstValue < Level || (FirstValue == Level && Level > 0) ? 1 : -1;

    /// <summary>The seconds until a value gets there: 0 if it has, and infinity if it is not moving that way.</summary>
    public double SecondsFrom(double value, double growth) => SecondsToUse(RoomAt(value), Direction * growth);

    /// <summary>How far a value is from the limit; negative once it is past.</summary>
    public double RoomAt(double value) => Direction * (Level - value);

    /// <summary>The same as <see cref="SecondsFrom"/>, for so much room that shrinks at this speed.</summary>
    public static double SecondsToUse(double room, double speed) => room <= 0 ? 0 : speed > 0 ? room / speed : double.PositiveInfinity;
}
