namespace Regen.Decisions;

/// <summary>A finished run is judged on all of its values, even if its result describes only the latest epoch.</summary>
internal static class WholeRun
{
    /// <summary>
    /// The result as <see cref="Scope.All"/> would have given it, as nearly as its own fields allow: the overall value, with bounds
    /// that span the epochs which it covers.
    /// </summary>
    public static IntervalEstimate Of(IntervalEstimate result)
    {
        if (result.Present is not null || result.Epochs.Count == 0 || result.OverallCount <= result.Observations)
        {
            return result;
        }

        double left = result.OverallCount;
        EpochEstimate[] epochs = [.. result.Epochs.Reverse().TakeWhile(epoch => (left -= epoch.Observations) > -epoch.Observations)];
        double?[] reached = [result.Overall, .. epochs.SelectMany(epoch => (double?[])[epoch.Lower, epoch.Estimate, epoch.Upper])];
        double skippedShare = result.Skipped / (double)(result.Skipped + result.Seen);
        return result with
        {
            Present = result,
            Status = result.Status is Status.Idle or Status.Stalled ? result.Status : Status.Drifting,
            Estimate = result.Overall ?? result.Estimate,
            Plain = result.Overall,
            Lower = reached.Min(),
            Upper = reached.Max(),
            StandardError = null,
            Observations = result.OverallCount,
            MissingShare = Math.Max(result.MissingShare, skippedShare),
        };
    }
}
