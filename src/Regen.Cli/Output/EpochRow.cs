using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>One of the rows that a table has under a result with several epochs.</summary>
/// <param name="Number">The epoch's number.</param>
/// <param name="Epoch">The epoch.</param>
/// <param name="AsResult">Its figures in place of the result's, so that they are written as the result's are.</param>
internal sealed record EpochRow(int Number, EpochEstimate Epoch, SeriesResult AsResult)
{
    /// <summary>Its first and last observation.</summary>
    public string Range => $"{ResultColumn.Count(Epoch.From)} to {ResultColumn.Count(Epoch.From + Epoch.Observations - 1)}";

    public static IEnumerable<EpochRow> Under(SeriesResult result) => result.Estimate is { Comparison: null } all
        ? all.Epochs.Select((epoch, i) => new EpochRow(all.Epoch - all.Epochs.Count + 1 + i, epoch, result with
        {
            Estimate = all with
            {
                Estimate = epoch.Estimate,
                Plain = null,
                Lower = epoch.Lower,
                Upper = epoch.Upper,
                Status = epoch.Status,
                Observations = epoch.Observations,
            },
        }))
        : [];
}
