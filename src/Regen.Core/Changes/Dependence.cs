using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Changes;

/// <summary>How many times more a long sum of scores varies than it would if they were independent.</summary>
internal struct Dependence : IStateful
{
    // Smoothing over some 20 slices shows bursts that outlast what neighbours have in common.
    private const double Memory = 0.95;
    private const double HighestCorrelation = 0.995;

    // Scores that vary less than this are ties, with rounding.
    private const double LeastVariance = 1e-9;

    private double _count;
    private double _sum;
    private double _squares;
    private double _products;
    private double _previous;
    private double _smoothed;
    private double _smoothedSquares;

    public readonly double Count => _count;

    public readonly double Mean => _sum / _count;

    public readonly double Variance => (_squares / _count) - (Mean * Mean);

    /// <summary>The factor for an AR(1) with the scores' lag-1 correlation.</summary>
    public readonly double Near
    {
        get
        {
            double correlation = Variance > LeastVariance ? ((_products / _count) - (Mean * Mean)) / Variance : 0;
            correlation = Math.Clamp(correlation, 0, HighestCorrelation);
            return (1 + correlation) / (1 - correlation);
        }
    }

    /// <summary>
    /// The larger of <see cref="Near"/> and the factor that the smoothed scores show, which also counts slow wander. The scores' mean is
    /// taken off first, or a trend would count as dependence and hide itself.
    /// </summary>
    public readonly double Far
    {
        get
        {
            double smoothedVariance = (_smoothedSquares / _count) - Math.Pow(Mean / (1 - Memory), 2);
            return Math.Max(Near, Variance > LeastVariance ? smoothedVariance * (1 - (Memory * Memory)) / Variance : 0);
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _count);
        state.Sync(2, ref _sum);
        state.Sync(3, ref _squares);
        state.Sync(4, ref _products);
        state.Sync(5, ref _previous);
        state.Sync(6, ref _smoothed);
        state.Sync(7, ref _smoothedSquares);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double score)
    {
        _count++;
        _sum += score;
        _squares += score * score;
        _products += score * _previous;
        _previous = score;
        _smoothed = (Memory * _smoothed) + score;
        _smoothedSquares += _smoothed * _smoothed;
    }
}
