using Regen.Changes;
using Regen.State;

namespace Regen;

/// <summary>What is kept of an epoch, or of several that are too old to list: its last results.</summary>
internal sealed class EndedEpoch : IStateful
{
    private readonly List<string> _names = [];
    private readonly List<Figures> _figures = [];
    private EpochStart _start;
    private long _before;
    private long _length;

    public EndedEpoch()
    {
    }

    /// <param name="start">How it began.</param>
    /// <param name="before">The observations before it.</param>
    /// <param name="length">Its own.</param>
    /// <param name="results">What it gave.</param>
    public EndedEpoch(EpochStart start, long before, long length, IEnumerable<IntervalEstimate> results)
    {
        (_start, _before, _length) = (start, before, length);
        foreach (IntervalEstimate result in results)
        {
            double plain = result.Plain ?? result.Estimate ?? double.NaN;
            _names.Add(result.Statistic);
            _figures.Add(new()
            {
                Estimate = result is { Lower: not null, Estimate: { } estimate } ? estimate : plain,
                Lower = result.Lower ?? double.NaN,
                Upper = result.Upper ?? double.NaN,
                Lowest = double.MinNumber(plain, result.Lower ?? plain),
                Highest = double.MaxNumber(plain, result.Upper ?? plain),
                BlocksEach = (double)result.Blocks / Math.Max(1, result.Observations),
                Status = (long)result.Status,
            });
        }
    }

    /// <inheritdoc cref="EpochStart.Time"/>
    public long Time => _start.Time;

    /// <summary>How many of its observations are among those after the first <paramref name="gone"/> of the series.</summary>
    public long After(long gone) => Math.Clamp(_before + _length - gone, 0, _length);

    /// <summary>Its figures for a statistic; all unknown for one that was added later.</summary>
    public Figures Of(string statistic) => _names.IndexOf(statistic) is >= 0 and int index ? _figures[index] : Figures.Unknown;

    public EpochEstimate Describe(string statistic, long warmup)
    {
        Figures figures = Of(statistic);
        return new()
        {
            From = warmup + _before + 1,
            FoundAt = _start.FoundAt > 0 ? warmup + _start.FoundAt : null,
            Time = _start.Time > 0 ? new DateTimeOffset(_start.Time, TimeSpan.Zero) : null,
            Observations = _length,
            Estimate = Numbers.Known(figures.Estimate),
            Lower = Numbers.Known(figures.Lower),
            Upper = Numbers.Known(figures.Upper),
            Status = (Status)figures.Status,
        };
    }

    /// <summary>Takes in the epoch after it, as both leave the list.</summary>
    public void Absorb(EndedEpoch next)
    {
        double share = (double)next._length / (_length += next._length);
        for (int i = 0; i < _names.Count; i++)
        {
            (Figures own, Figures other) = (_figures[i], next.Of(_names[i]));
            _figures[i] = own with
            {
                Estimate = own.Estimate + (share * (other.Estimate - own.Estimate)),
                Lowest = double.MinNumber(own.Lowest, other.Lowest),
                Highest = double.MaxNumber(own.Highest, other.Highest),
                BlocksEach = own.BlocksEach + (share * (other.BlocksEach - own.BlocksEach)),
            };
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _start);
        state.Sync(2, ref _before);
        state.Sync(3, ref _length);
        state.SyncEach(4, _figures);
        for (int i = 0, count = state.CountOf(5, _names.Count); i < count; i++)
        {
            string name = state.Synced(5, state.IsReading ? "" : _names[i]);
            _names.AddRange(state.IsReading ? [name] : []);
        }
    }

    /// <summary>NaN is unknown.</summary>
    public record struct Figures : IStateful
    {
        public double Estimate, Lower, Upper;

        /// <summary>The span of the interval and the plain statistic.</summary>
        public double Lowest, Highest;

        /// <summary>Blocks for each observation.</summary>
        public double BlocksEach;
        public long Status;

        public static Figures Unknown => new()
        {
            Estimate = double.NaN,
            Lower = double.NaN,
            Upper = double.NaN,
            Lowest = double.NaN,
            Highest = double.NaN,
            Status = (long)Regen.Status.Collecting,
        };

        public void Sync(StateCodec state)
        {
            state.Sync(1, ref Estimate);
            state.Sync(2, ref Lower);
            state.Sync(3, ref Upper);
            state.Sync(4, ref Lowest);
            state.Sync(5, ref Highest);
            state.Sync(6, ref BlocksEach);
            state.Sync(7, ref Status);
        }
    }
}
