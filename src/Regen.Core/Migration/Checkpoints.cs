using Regen.State;

namespace Regen.Migration;

/// <summary>Opens a checkpoint of any released format as one of the present format.</summary>
internal static class Checkpoints
{
    /// <param name="checkpoint">A stream that can seek.</param>
    /// <param name="kind">What it must hold.</param>
    /// <param name="options">Those of the estimators that will carry on from it.</param>
    /// <param name="fingerprint">All the options that it is compared with, as <c>name=value</c> lines.</param>
    /// <param name="read">Restores from the payload.</param>
    /// <exception cref="CheckpointException">It is damaged, is from a newer version, or was saved with other options.</exception>
    public static T Read<T>(
        Stream checkpoint, CheckpointKind kind, EstimatorOptions options, string fingerprint, Func<Payload, T> read)
    {
        (int version, SavedOptions saved, Payload payload) = CheckpointReader.Open(checkpoint, kind);
        saved.RequireFit(new(fingerprint));
        IReadOnlyList<Statistic> statistics = SavedStatistics(saved["stat"], options);
        try
        {
            return read(version < 3
                ? Payload.Of(OldSeriesSet.Convert(new(new(payload.ReadAll()), version), kind, options, statistics))
                : payload);
        }
        catch (Exception e) when (e is ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            throw CheckpointException.Damaged("its parts do not fit together", e);
        }
    }

    /// <summary>The statistics that a checkpoint was saved with. Throws if their state cannot serve the options.</summary>
    private static IReadOnlyList<Statistic> SavedStatistics(string? saved, EstimatorOptions options)
    {
        string wanted = string.Join(',', options.Statistics);
        if (saved is null || saved == wanted)
        {
            return options.Statistics;
        }

        // A ratio's state has denominators, and the state of a user's own statistic has items.
        Statistic[] known = [.. saved.Split(',').Select(Statistic.Known).OfType<Statistic>()];
        return known.Length <= saved.Count(',') || options.IsRatio || options.Statistics.Any(statistic => statistic.NeedsItems)
            ? throw SavedOptions.Differ(["stat=" + saved], ["stat=" + wanted])
            : known;
    }
}
