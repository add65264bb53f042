namespace Regen.Input;

/// <summary>Consecutive usable observations, by column. A column that the series does not have is empty.</summary>
internal readonly ref struct Batch(ReadOnlySpan<double> values)
{
    /// <summary>The longest batch that the engine takes, which sizes its scratch space on the stack.</summary>
    public const int Longest = 2048;

    public ReadOnlySpan<double> Values { get; } = values;

    public ReadOnlySpan<double> States { get; init; }

    /// <summary>Ticks that each value held for, or denominators.</summary>
    public ReadOnlySpan<double> Weights { get; init; }

    /// <summary>Ticks on the series' clock, never falling; 0 where unknown. With time weights, when each value stopped holding.</summary>
    public ReadOnlySpan<long> Times { get; init; }

    public ReadOnlySpan<object?> Items { get; init; }

    /// <summary>For observations that have been cut already: <see cref="BlockMarks"/>.</summary>
    public ReadOnlySpan<byte> Marks { get; init; }

    public int Length => Values.Length;

    public ReadOnlySpan<double> CutOn => States.IsEmpty ? Values : States;

    public Batch Slice(int start, int length) => new(Values.Slice(start, length))
    {
        States = States.IsEmpty ? default : States.Slice(start, length),
        Weights = Weights.IsEmpty ? default : Weights.Slice(start, length),
        Times = Times.IsEmpty ? default : Times.Slice(start, length),
        Items = Items.IsEmpty ? default : Items.Slice(start, length),
        Marks = Marks.IsEmpty ? default : Marks.Slice(start, length),
    };
}
