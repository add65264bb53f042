using Regen.Cuts;

namespace Regen.Changes;

/// <summary>Takes a series with its regenerations marked, one epoch after another.</summary>
internal interface IEpochSink : IBlockSink
{
    /// <summary>How many more observations it may be given, if it retains them.</summary>
    long Room => long.MaxValue;

    /// <summary>Throws <see cref="LimitExceededException"/> unless it can be given so many more.</summary>
    void MakeRoom(int more)
    {
    }

    /// <summary>The epoch has had its last observation. The segmenter still describes it.</summary>
    void EndEpoch();

    /// <summary>The epochs so far were steps of a daily cycle, and count as one from now on. Returns the time at which it began.</summary>
    long MergeEpochs() => 0;
}
