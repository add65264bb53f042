using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;

namespace Regen.Tracks;

/// <summary>
/// Sums a kernel over the pairs of retained observations, block by block: the correlation integral, Takens' dimension, or the user's
/// own.
/// </summary>
internal sealed class RetainedPairs
{
    private readonly Statistic _statistic;
    private readonly int _count;
    private readonly double[] _values;
    private readonly object?[] _items;
    private readonly double[] _weights;
    private readonly int[] _blockOf;
    private readonly double[] _blockWeights;

    // The kernel's sums by pair of blocks, and for Takens those of the near pairs. Each pair is entered once.
    private readonly double[] _sums;
    private readonly double[]? _near;
    private double _offset;
    private double _least = double.PositiveInfinity;
    private double _most = double.NegativeInfinity;

    public RetainedPairs(Statistic statistic, in Batch closed, StoredBlocks stored)
    {
        (_statistic, _count, _values, _items) = (statistic, stored.Count, closed.Values.ToArray(), closed.Items.ToArray());
        int[] order = [.. Enumerable.Range(0, _values.Length)];
        if (statistic.OnPair is null)
        {
            // In rising order, the values near one are those that follow it.
            Array.Sort(_values, order);
        }

        int[] blockOf = [.. stored.Lengths.SelectMany((length, block) => Enumerable.Repeat(block, (int)length))];
        double[] weights = closed.Weights.ToArray();
        _blockOf = Array.ConvertAll(order, i => blockOf[i]);
        _weights = Array.ConvertAll(order, i => weights.Length == 0 ? 1 : weights[i]);
        _blockWeights = new double[_count];
        for (int i = 0; i < _values.Length; i++)
        {
            _blockWeights[_blockOf[i]] += _weights[i];
        }

        _sums = new double[_count * _count];
        _near = statistic.Kind == StatisticKind.Takens ? new double[_count * _count] : null;
    }

    public PairReduction Reduce()
    {
        if (_statistic.OnPair is { } onPair)
        {
            SumItems(onPair);
        }
        else
        {
            SumValues();
        }

        PairSums? near = _near is null ? null : PairSums.OfTable(_near, new double[_count]);
        return new(PairSums.OfTable(_sums, WithThemselves()), near, _blockWeights, mean => _statistic.Kind switch
        {
            StatisticKind.Correlation => new Readout(mean, 0, 1),
            StatisticKind.Takens => new Readout(mean, _least, _most) { Map = logs => -1 / logs, Slope = 1 / (mean * mean) },
            _ => new Readout(mean, _least, _most) { Map = centred => centred + _offset },
        });
    }

    private void SumValues()
    {
        double[] values = _values;
        double radius = _statistic.Parameter;
        for (int i = 0; i < values.Length; i++)
        {
            for (int j = i + 1; j < values.Length && values[j] - values[i] <= radius; j++)
            {
                AddNear(i, j, values[j] - values[i]);
            }
        }
    }

    private void SumItems(Func<object?, object?, double> onPair)
    {
        // Summing the kernel less one of its values means that a constant added to it costs no digits.
        bool isDistance = _statistic.Kind != StatisticKind.PairKernel;
        _offset = isDistance || _items.Length < 2 ? 0 : onPair(_items[0], _items[1]);
        for (int i = 0; i < _items.Length; i++)
        {
            for (int j = i + 1; j < _items.Length; j++)
            {
                double result = onPair(_items[i], _items[j]);
                if (isDistance ? !(result >= 0) : !double.IsFinite(result))
                {
                    throw new InvalidOperationException(
                        $"The {(isDistance ? "distance" : "kernel")} of {_statistic} gave {Numbers.Exact(result)} for a pair of "
                        + "observations.");
                }

                if (!isDistance)
                {
                    Add(i, j, result - _offset);
                }
                else if (result <= _statistic.Parameter)
                {
                    AddNear(i, j, result);
                }
            }
        }
    }

    private void AddNear(int i, int j, double distance)
    {
        if (_near is null)
        {
            _sums[(_blockOf[i] * _count) + _blockOf[j]] += _weights[i] * _weights[j];
        }
        else if (distance > 0 && distance < _statistic.Parameter)
        {
            Add(i, j, Math.Log(distance / _statistic.Parameter));
            _near[(_blockOf[i] * _count) + _blockOf[j]] += _weights[i] * _weights[j];
        }
    }

    private void Add(int i, int j, double kernel)
    {
        _sums[(_blockOf[i] * _count) + _blockOf[j]] += _weights[i] * _weights[j] * kernel;
        (_least, _most) = (double.MinNative(_least, kernel), double.MaxNative(_most, kernel));
    }

    /// <summary>
    /// Each block's sum of h(x, x). It is no part of the estimate, but a resample that draws a block twice has such pairs.
    /// </summary>
    private double[] WithThemselves()
    {
        var sums = new double[_count];
        for (int i = 0; i < _values.Length && _near is null; i++)
        {
            double kernel = _statistic is { Kind: StatisticKind.PairKernel, OnPair: { } onPair }
                ? onPair(_items[i], _items[i]) - _offset
                : 1;
            sums[_blockOf[i]] += double.IsFinite(kernel) ? _weights[i] * _weights[i] * kernel : 0;
        }

        return sums;
    }
}
