using Regen.State;

namespace Regen.Changes;

/// <summary>
/// The slice means that a series' daily cycle accounts for in the present hour. The tests of a change know nothing of the time, so they
/// would take each morning for a rise. The default value, for a series with no cycle, accounts for nothing.
/// </summary>
/// <param name="IsCyclic">Whether the series has a daily cycle.</param>
/// <param name="Low">The lowest usual mean; NaN just after a change, when the new level is not known yet.</param>
/// <param name="High">The highest.</param>
internal record struct Expectation(bool IsCyclic, double Low, double High) : IStateful
{
    /// <summary>For a cyclic series whose level is not known yet.</summary>
    public static Expectation Unknown => new(true, double.NaN, double.NaN);

    /// <summary>Accounts for any level.</summary>
    public static Expectation Anything => new(true, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether a change that was found at a slice with this mean is only the time of day.</summary>
    public readonly bool Explains(Change change, double mean) =>
        IsCyclic && (double.IsNaN(Low) ? change.Kind == ChangeKind.Shift : change.Direction > 0 ? mean <= High : mean >= Low);

    /// <summary>Whether a slice with this mean is known to be unusual for the hour.</summary>
    public readonly bool Excludes(double mean) => IsCyclic && (mean < Low || mean > High);

    public void Sync(StateCodec state) => this = new(state.Synced(1, IsCyclic), state.Synced(2, Low), state.Synced(3, High));
}
