using Regen.Blocks;
using Regen.Cuts;
using Regen.Input;

namespace Regen;

/// <summary>The engine up to the cut, with blocks handed on instead of accumulated. A warm-up's blocks come when its cut is frozen.</summary>
internal sealed class BlockSplitter : IBlockSink
{
    private const int MostCarried = 64;

    private readonly Action<RegenerationBlock> _emit;
    private readonly Intake _intake;
    private readonly Cutter _cutter;
    private ObservationBuffer _carried = new();
    private BlockTally _tally;
    private double _sum;
    private IntakeCounts _reported;

    public BlockSplitter(EstimatorOptions options, string series, Action<RegenerationBlock> emit)
    {
        options.Validate();
        _emit = emit;
        _cutter = new(options, Seeds.ForSeries(options.Seed, series), this);
        _intake = new(options, _cutter, forBlocks: true);
    }

    long IBlockSink.OpenLength => _tally.Open;

    long IBlockSink.LongestBlock => _tally.Longest;

    public void Add(double value) => _intake.Add(value);

    public void Add(in Observation observation) => _intake.Add(observation);

    /// <summary>The source has ended: hands on all that is held.</summary>
    public void Complete()
    {
        if (_cutter.IsLearning)
        {
            _cutter.Freeze();
        }

        if (_carried.Count > 0 || _reported != _intake.Counts)
        {
            Emit(BlockKind.Open, _tally.Open);
        }
    }

    void IBlockSink.Add(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        // One at a time, since each end goes out with the observation that showed it.
        int late = _cutter.DecidesLate ? 1 : 0;
        for (int i = 0; i < batch.Length; i++)
        {
            bool isEnd = !ends.IsEmpty && ends[0] == i + 1 - late;
            (long length, BlockKind kind) = (_tally.Open + 1 - late, _tally.OpenIsBlock ? BlockKind.Closed : BlockKind.First);
            _tally.Add(1, isEnd ? [(ushort)(1 - late)] : []);
            _carried.Add(batch.Slice(i, 1));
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

    void IBlockSink.EndEpoch()
    {
        Emit(BlockKind.Open, _tally.Open, endsEpoch: true);
        (_tally, _sum) = (default, 0);
    }

    private void Emit(BlockKind kind, long length, int end = 0, bool endsEpoch = false)
    {
        var block = new RegenerationBlock(_carried)
        {
            Kind = kind,
            Length = length,
            Sum = _sum,
            End = end,
            EndsEpoch = endsEpoch,
            Progress = new(_cutter.InUse, _cutter.Epoch, _reported = _intake.Counts),
        };
        _carried = new();
        _emit(block);
    }
}
