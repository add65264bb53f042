using Regen.Changes;
using Regen.Cuts;
using Regen.Input;
using Regen.Warmups;

namespace Regen;

/// <summary>
/// The engine up to the cut, with blocks handed on instead of accumulated. A learned cut's first blocks come when it is frozen.
/// </summary>
internal sealed class BlockSplitter : IEpochSink
{
    private const int MostCarried = 64;

    private readonly Cut _cut;
    private readonly Action<RegenerationBlock> _emit;
    private readonly Intake _intake;
    private readonly WarmupGate? _gate;
    private readonly Segmenter _segmenter;
    private ObservationBuffer _carried = new();
    private BlockTally _tally;
    private double _sum;
    private IntakeCounts _reported;

    /// <param name="options">The series' options.</param>
    /// <param name="series">Its name, which seeds the cut.</param>
    /// <param name="emit">Takes the blocks.</param>
    /// <param name="isPrompt">
    /// Whether they come as they close. Otherwise they come later, in just the epochs that an estimator gives.
    /// </param>
    public BlockSplitter(EstimatorOptions options, string series, Action<RegenerationBlock> emit, bool isPrompt = true)
    {
        options.Validate();
        if (options.Counter)
        {
            throw new ArgumentException("Blocks cannot be cut from a counter. Estimate it from the observations.", nameof(options));
        }

        (_cut, _emit) = (options.Cut, emit);
        _segmenter = new(options, Seeds.ForSeries(options.Seed, series), this, isPrompt);
        _gate = WarmupGate.For(options, _segmenter);
        _intake = new(options, _gate ?? (IObservationSink)_segmenter, forBlocks: true);
    }

    public void Add(double value) => _intake.Add(value);

    public void Add(in Observation observation) => _intake.Add(observation);

    /// <summary>The source has ended: hands on all that is held.</summary>
    public void Complete()
    {
        _intake.EndDoubt();
        _gate?.Choose();
        _segmenter.Cutter.Flush();
        if (_carried.Count > 0 || _reported != _intake.Counts || (_gate?.LeftOut > 0 && _segmenter.Seen == 0))
        {
            Emit(BlockKind.Open, _tally.Open);
        }
    }

    void IBlockSink.Add(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        // One at a time, since each end goes out with the observation that showed it.
        int late = _segmenter.Cutter.DecidesLate ? 1 : 0;
        for (int i = 0; i < batch.Length; i++)
        {
            bool isEnd = !ends.IsEmpty && ends[0] == i + 1 - late;
            (long length, BlockKind kind) = (_tally.Open + 1 - late, _tally.OpenIsBlock ? BlockKind.Closed : BlockKind.First);
            ReadOnlySpan<ushort> own = isEnd ? [(ushort)(1 - late)] : [];
            _tally.Add(1, own);
            _carried.Add(batch.Slice(i, 1));
            BlockMarks.Write(own, late, 0, _carried.Marks[^1..]);
            _sum += isEnd && late == 1 ? 0 : batch.Values[i];
            if (isEnd)
            {
                ends = ends[1..];
                Emit(kind, length, end: _carried.Count - late);
                _sum = late * batch.Values[i];
            }
            else if (_carried.Count == MostCarried)
            {
                Emit(BlockKind.Open, _tally.Open);
            }
        }
    }

    void IBlockSink.DiscardOpenBlock() => throw new NotSupportedException("A block stream has no gaps.");

    void IEpochSink.EndEpoch()
    {
        Emit(BlockKind.Open, _tally.Open, endsEpoch: true);
        (_tally, _sum) = (default, 0);
    }

    private void Emit(BlockKind kind, long length, int end = 0, bool endsEpoch = false)
    {
        var block = new RegenerationBlock(_carried, _cut)
        {
            Kind = kind,
            Length = length,
            Sum = _sum,
            End = end,
            EndsEpoch = endsEpoch,
            Epoch = _segmenter.Epoch.Number,
            Warmup = _gate?.Warmup,
            LeftOut = _gate?.LeftOut ?? 0,
            Counts = _reported = _intake.Counts,
        };
        _carried = new();
        _emit(block);
    }
}
