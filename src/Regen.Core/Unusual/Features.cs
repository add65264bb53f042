using Regen.State;

namespace Regen.Unusual;

/// <summary>A number that describes a series at one reading, and has a usual range of its own.</summary>
internal enum Feature
{
    /// <summary>The reading itself. It shows spikes and large shifts.</summary>
    Value,

    /// <summary>The mean of the latest readings. It shows a shift that single spikes would hide.</summary>
    Mean,

    /// <summary>The reading against the mean before it, from -1 to 1. It shows a surge at night that stays under the day's peak.</summary>
    Jump,

    /// <summary>The mean step from one reading to the next. It shows a series that has turned erratic.</summary>
    Roughness,
}

/// <summary>Works out each <see cref="Feature"/> from the latest readings.</summary>
internal sealed class Features : IStateful
{
    public const int Count = 4;
    public const int Window = 16;

    // Oldest first: the window, and the reading before it.
    private readonly double[] _latest = new double[Window + 1];

    public static ReadOnlySpan<Feature> All => [Feature.Value, Feature.Mean, Feature.Jump, Feature.Roughness];

    public long Seen { get; private set; }

    /// <summary>The mean of the readings before the latest one.</summary>
    public double MeanBefore => MeanFrom(0);

    /// <summary>Whether one step makes up over a third of the window's roughness.</summary>
    public bool IsMostlyOneStep => Steps() is var (sum, largest) && 3 * largest > sum;

    public double this[Feature feature] => feature switch
    {
        Feature.Value => _latest[^1],
        Feature.Mean => MeanFrom(1),
        Feature.Jump => _latest[^1] == MeanBefore ? 0 : (_latest[^1] - MeanBefore) / (Math.Abs(_latest[^1]) + Math.Abs(MeanBefore)),
        _ => Steps().Sum / Window,
    };

    /// <summary>At how many readings the feature has been known.</summary>
    public long SeenOf(Feature feature) => feature == Feature.Value ? Seen : Math.Max(0, Seen - Window);

    public void Add(double reading)
    {
        _latest.AsSpan(1).CopyTo(_latest);
        _latest[^1] = reading;
        Seen++;
    }

    public void Sync(StateCodec state)
    {
        Seen = state.Synced(1, Seen);
        state.Sync(2, _latest.AsSpan());
    }

    private double MeanFrom(int first)
    {
        double sum = 0;
        foreach (double reading in _latest.AsSpan(first, Window))
        {
            sum += reading;
        }

        return sum / Window;
    }

    private (double Sum, double Largest) Steps()
    {
        double sum = 0, largest = 0;
        for (int i = 1; i < _latest.Length; i++)
        {
            double step = Math.Abs(_latest[i] - _latest[i - 1]);
            (sum, largest) = (sum + step, Math.Max(largest, step));
        }

        return (sum, largest);
    }
}
