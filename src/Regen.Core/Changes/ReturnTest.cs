using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Looks for the end of an incident. A young epoch's own reference would absorb the recovery, so its slices are also scored
/// against the epoch before: while the incident lasts they score high, and a cumulative sum notices when they stop.
/// </summary>
internal sealed class ReturnTest : IStateful
{
    /// <summary>From so many slices on, an epoch's own reference finds a recovery.</summary>
    public const int Lifetime = 512;

    // Below this mean score the two levels overlap too much to tell a return from a lull.
    private const double LeastShift = 1.5;

    // Where events were rare, lulls are long unless nearly every slice has held one, and a few in a row may be chance.
    private const double LeastShiftOfEvents = 2.2;
    private const int FewestEvents = 5;

    // The limit, in units of the sum's mean excess. A false return would clear an alert, so it is high.
    private const double Excesses = 36;

    private Reference _before;
    private double _dependenceBefore;
    private int _direction;
    private bool _isOfEvents;

    // The scores so far, and those up to where the sum was last 0, which are surely of the incident.
    private Dependence _all;
    private Dependence _settled;
    private double _sum;

    public ReturnTest()
    {
    }

    /// <param name="before">The reference of the epoch before.</param>
    /// <param name="dependence">The dependence of its scores.</param>
    /// <param name="change">The change from it.</param>
    public ReturnTest(in Reference before, double dependence, Change change)
    {
        (_before, _dependenceBefore) = (before, dependence);
        (_direction, _isOfEvents) = (change.Direction, change.Kind == ChangeKind.MoreEvents);
    }

    /// <summary>That of a return: 1 for a rise, and −1 for a fall.</summary>
    public int Direction => -_direction;

    public double DependenceBefore => _dependenceBefore;

    public bool IsSuspected => _sum > 0;

    public bool HasFound =>
        IsSuspected && _sum > Excesses * Math.Max(_dependenceBefore, _settled.Variance * _settled.Near) / _settled.Mean;

    public void Add(double mean)
    {
        double score = ScoreOf(mean), shift = _settled.Count >= (_isOfEvents ? FewestEvents : FirstSlices.Fewest) ? _settled.Mean : 0;
        _all.Add(score);
        _sum = shift >= (_isOfEvents ? LeastShiftOfEvents : LeastShift) ? Math.Max(0, _sum + (shift / 2) - score) : 0;
        _settled = _sum > 0 ? _settled : _all;
    }

    /// <summary>What the sum has been weighing was no return.</summary>
    public void Dismiss() => (_sum, _settled) = (0, _all);

    /// <summary>How far a slice has come back from the incident's mean score.</summary>
    public double Evidence(double mean) => _settled.Mean - ScoreOf(mean);

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _before);
        state.Sync(2, ref _dependenceBefore);
        state.Sync(3, ref _direction);
        state.Sync(4, ref _all);
        state.Sync(5, ref _settled);
        state.Sync(6, ref _sum);
        state.Sync(7, ref _isOfEvents);
    }

    private double ScoreOf(double mean) => _direction * _before.Score(_before.BinOf(mean));
}
