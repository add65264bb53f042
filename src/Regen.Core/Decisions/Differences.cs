using Regen.State;

namespace Regen.Decisions;

/// <summary>
/// One mean or share of a <see cref="Pair"/>: the series of differences, with a block for each stretch. It is estimated twice.
/// A swing that adds to both sides drops out of the mean difference, and one that scales both drops out of its ratio to the baseline.
/// </summary>
internal sealed class Differences
{
    private const double EndsBlock = 0;
    private const double InBlock = 1;

    // Stretches do not regenerate, so the fewer and longer the stored blocks, the nearer to independent they are.
    private const int MostBlocks = 96;

    private RegenerativeEstimator _mean;
    private RegenerativeEstimator _ratio;
    private double _baselineSum;
    private int _baselineCount;

    // Kept, for a stretch in which the baseline has no value.
    private double _baselineMean = double.NaN;

    public Differences(EstimatorOptions options, Statistic statistic, string series)
    {
        Statistic = statistic;
        options = options with
        {
            Cut = Cut.At(EndsBlock),
            Changes = options.FindsChanges,
            MaxBlocks = Math.Min(options.MaxBlocks, MostBlocks),
            Counter = false,
        };
        _mean = new(options with { Statistics = [Statistic.Mean] }, series);
        _ratio = new(options with { Statistics = [Statistic.Ratio] }, series);
    }

    public Statistic Statistic { get; }

    public void AddBaseline(double value) => (_baselineSum, _baselineCount) = (_baselineSum + Term(value), _baselineCount + 1);

    /// <param name="values">The candidate's.</param>
    /// <param name="times">Theirs, in ticks; or none.</param>
    public void CloseStretch(List<double> values, List<long> times)
    {
        (_baselineMean, _baselineSum, _baselineCount) = (_baselineCount > 0 ? _baselineSum / _baselineCount : _baselineMean, 0, 0);
        for (int i = 0; i < values.Count && !double.IsNaN(_baselineMean); i++)
        {
            var difference = new Observation(Term(values[i]) - _baselineMean)
            {
                State = i == values.Count - 1 ? EndsBlock : InBlock,
                Time = times.Count > 0 ? new(times[i], TimeSpan.Zero) : null,
                Denominator = _baselineMean,
            };
            _mean.Add(difference);
            _ratio.Add(difference);
        }
    }

    // The ratio skips a negative denominator.
    public PairedResults Results() => new(_mean.Estimate(), _ratio.Skipped == 0 ? _ratio.Estimate() : null);

    public void Read(StateReader reader)
    {
        (_baselineSum, _baselineCount, _baselineMean) = (reader.ReadDouble(2), reader.ReadInt32(3), reader.ReadDouble(4));
        (_mean, _ratio) = (RegenerativeEstimator.Read(reader, 5, _mean.Options), RegenerativeEstimator.Read(reader, 6, _ratio.Options));
    }

    public void Write(StateWriter writer)
    {
        writer.Write(1, Statistic.Name);
        writer.Write(2, _baselineSum);
        writer.Write(3, _baselineCount);
        writer.Write(4, _baselineMean);
        _mean.Write(writer, 5);
        _ratio.Write(writer, 6);
    }

    private double Term(double value) => Statistic.Kind == StatisticKind.Mean ? value : value > Statistic.Parameter ? 1 : 0;
}
