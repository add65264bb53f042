using Regen.AspNetCore.Charts;

namespace Regen.Cli.Web.Report;

/// <summary>
/// What the report draws of one series. It runs an estimator and a splitter of its own beside the run's, which give the
/// same numbers from the same options and key, so nothing that it asks of them can touch the run's results.
/// </summary>
internal sealed class SeriesRecord
{
    // Looks at the interval come 8% further apart each time: 30 for each tenfold growth of the data.
    private const double LookSpacing = 1.08;

    private readonly BlockSplitter _splitter;
    private readonly List<IntervalPoint>[] _growth;
    private long _nextLook = 20, _cutThrough;
    private int _epoch = 1;

    public SeriesRecord(EstimatorOptions options, string series)
    {
        Estimator = new RegenerativeEstimator(options with { KeepDiagnostics = true }, series);
        _splitter = new BlockSplitter(options, series, Take, isPrompt: false);
        _growth = [.. options.Statistics.Select(_ => new List<IntervalPoint>())];
    }

    public RegenerativeEstimator Estimator { get; }

    public PathTrace Path { get; } = new();

    /// <summary>Of the latest epoch.</summary>
    public BlockLengths Lengths { get; private set; } = new();

    /// <summary>At an atom, the blocks that leave it: the others are one visit straight after another. Null at a pseudo-atom.</summary>
    public long? Excursions => Estimator.Diagnostics() is null ? Lengths.Classes.Skip(1).Sum(each => each.Blocks) : null;

    /// <summary>For each statistic of the options, its results as the data grew, short of the last.</summary>
    public IReadOnlyList<IReadOnlyList<IntervalPoint>> Growth => _growth;

    public void Add(in Observation observation)
    {
        // Looking before adding leaves the last result to the run.
        if (Path.Count == _nextLook)
        {
            Look();
            _nextLook = (long)Math.Ceiling(_nextLook * LookSpacing);
        }

        Estimator.Add(observation);
        if (Estimator.Seen > Path.Count)
        {
            Path.Add(observation.Value);
        }

        _splitter.Add(observation);
    }

    /// <summary>Takes the blocks that were still held back.</summary>
    public void Complete() => _splitter.Complete();

    private void Look()
    {
        foreach (var (points, result) in _growth.Zip(Estimator.EstimateAll()))
        {
            points.Add(IntervalPoint.Of(result));
        }
    }

    private void Take(RegenerationBlock block)
    {
        if (block.Epoch != _epoch)
        {
            (_epoch, Lengths) = (block.Epoch, new BlockLengths());
        }

        if (block.Kind != BlockKind.Open)
        {
            Path.Cut(_cutThrough + block.End);
        }

        if (block.Kind == BlockKind.Closed)
        {
            Lengths.Add(block.Length);
        }

        _cutThrough += block.Count;
    }
}
