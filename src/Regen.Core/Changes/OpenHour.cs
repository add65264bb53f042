using Regen.Input;
using Regen.State;

namespace Regen.Changes;

/// <summary>The sums of the hour that is still open. They are taken in slices and in order, so they do not depend on the batches.</summary>
internal struct OpenHour(long from) : IStateful
{
    private long _from = from;
    private long _count;
    private double _sum;
    private double _weight;
    private double _sliceSum;
    private double _sliceWeight;
    private double _lowest = double.NaN;
    private double _highest = double.NaN;

    /// <summary>How many observations of the series come before it.</summary>
    public readonly long From => _from;

    public readonly long Count => _count;

    public readonly double Sum => _sum + _sliceSum;

    public readonly double Weight => _weight + _sliceWeight;

    /// <summary>Takes observations. Returns the offset of the first that ends an unexpected slice, or −1 if none does.</summary>
    public int Add(in Batch batch, bool isRatio, in Expectation expected)
    {
        int unexpected = -1;
        for (int i = 0; i < batch.Length; i++)
        {
            double weight = batch.Weights.IsEmpty ? 1 : batch.Weights[i];
            _sliceSum += isRatio ? batch.Values[i] : weight * batch.Values[i];
            _sliceWeight += weight;
            if ((++_count & (Slices.Length - 1)) == 0)
            {
                double mean = _sliceSum / _sliceWeight;
                (_lowest, _highest) = (double.MinNumber(_lowest, mean), double.MaxNumber(_highest, mean));
                (_sum, _weight, _sliceSum, _sliceWeight) = (Sum, Weight, 0, 0);
                unexpected = unexpected < 0 && expected.Excludes(mean) ? i : unexpected;
            }
        }

        return unexpected;
    }

    public readonly Hour Close() => Sum / Weight is var mean && double.IsFinite(mean)
        ? new(mean, double.MinNumber(_lowest, mean), double.MaxNumber(_highest, mean))
        : Hour.Empty;

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _from);
        state.Sync(2, ref _count);
        state.Sync(3, ref _sum);
        state.Sync(4, ref _weight);
        state.Sync(5, ref _sliceSum);
        state.Sync(6, ref _sliceWeight);
        state.Sync(7, ref _lowest);
        state.Sync(8, ref _highest);
    }
}
