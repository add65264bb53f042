namespace Regen.Streaming;

/// <summary>Reports the two ways in which a run can be stuck without any error: unread results, and a save that does not return.</summary>
/// <param name="health">Where to report.</param>
/// <param name="isBackedUp">Whether the source is holding observations back.</param>
/// <param name="isSaving">Whether a checkpoint is on its way.</param>
/// <param name="published">How many results have gone out.</param>
internal sealed class StallWatch(RunHealth health, Func<bool> isBackedUp, Func<bool> isSaving, Func<long> published)
{
    private const int LooksForResults = 3;
    private const int LooksForSave = 12;

    private (long Count, long Looks) _results;
    private (long Count, long Looks) _saves;

    public static TimeSpan Period { get; } = TimeSpan.FromSeconds(5);

    public void Look()
    {
        long saves = health.Checkpoints.Value + health.CheckpointFailures.Value;
        bool resultsAreStuck = LooksWithoutProgress(ref _results, isBackedUp(), published()) >= LooksForResults;
        bool saveIsStuck = LooksWithoutProgress(ref _saves, isSaving(), saves) >= LooksForSave;
        health.Report(RunPart.Results, resultsAreStuck ? "Results are not being taken, so the input is held back." : null);
        health.Report(RunPart.Saving, saveIsStuck ? "A checkpoint has been on its way for over a minute." : null);
    }

    private static long LooksWithoutProgress(ref (long Count, long Looks) last, bool isWaiting, long count) =>
        (last = (count, isWaiting && count == last.Count ? last.Looks + 1 : 0)).Looks;
}
