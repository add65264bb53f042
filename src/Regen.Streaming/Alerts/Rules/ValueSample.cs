using Regen.State;

namespace Regen.Streaming;

/// <summary>At most 64 evenly spaced values of a run, from which an event reads the percentile of an incident.</summary>
internal sealed class ValueSample : IStateful
{
    private const int Capacity = 64;

    private readonly List<double> _values = [];
    private long _seen;
    private long _stride = 1;

    public void Add(double value)
    {
        if ((_seen++ & (_stride - 1)) != 0)
        {
            return;
        }

        if (_values.Count == Capacity)
        {
            for (int i = 0; i < Capacity / 2; i++)
            {
                _values[i] = _values[2 * i];
            }

            _values.RemoveRange(Capacity / 2, Capacity / 2);
            _stride *= 2;
        }

        _values.Add(value);
    }

    public double Quantile(double share) =>
        _values.Count == 0 ? double.NaN : _values.Order().ElementAt(Math.Clamp((int)(share * _values.Count), 0, _values.Count - 1));

    public void Sync(StateCodec state)
    {
        state.Sync(1, _values);
        state.Sync(2, ref _seen);
        state.Sync(3, ref _stride);
    }
}
