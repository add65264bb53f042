using Regen.Tracks;

namespace Regen;

/// <summary>The running statistics of a stream of blocks, as they were cut, begun anew with each epoch.</summary>
internal sealed class RunningBlocks(EstimatorOptions options)
{
    private readonly EstimatorOptions _options = options with { Statistics = [options.IsRatio ? Statistic.Ratio : Statistic.Mean] };
    private Accumulator? _accumulator;

    public RunningStatistics Statistics => _accumulator?.Running() ?? new();

    public void Add(RegenerationBlock block)
    {
        if (block.Count > 0)
        {
            (_accumulator ??= new(_options)).Add(block.ObservationsFor(_options), block.Kind == BlockKind.Open ? [] : [(ushort)block.End]);
        }

        _accumulator = block.EndsEpoch ? null : _accumulator;
    }
}
