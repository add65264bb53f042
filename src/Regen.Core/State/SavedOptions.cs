namespace Regen.State;

/// <summary>The options that a checkpoint was saved with, as <c>name=value</c> lines.</summary>
internal sealed class SavedOptions(string text)
{
    // These only say how saved blocks are read. The statistics may change too, within limits that the estimator checks.
    private static readonly string[] Adjustable = ["stat=", "method=", "level=", "replicates=", "target-length="];

    private readonly string[] _lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public string? this[string name] =>
        Array.Find(_lines, line => line.StartsWith(name + "=", StringComparison.Ordinal))?[(name.Length + 1)..];

    public static CheckpointException Differ(IEnumerable<string> then, IEnumerable<string> now)
    {
        return new(
            $"The checkpoint was saved with other options: {List(then)} then, {List(now)} now. Use the same options, or a new checkpoint.");

        static string List(IEnumerable<string> lines) => string.Join(", ", lines.DefaultIfEmpty("no such option"));
    }

    /// <summary>Throws unless state that was saved with these options can serve those.</summary>
    public void RequireFit(SavedOptions wanted)
    {
        (string[] then, string[] now) = (Fixed(), wanted.Fixed());
        if (!then.ToHashSet().SetEquals(now))
        {
            throw Differ(then.Except(now), now.Except(then));
        }
    }

    private string[] Fixed() =>
        Array.FindAll(_lines, line => !Array.Exists(Adjustable, name => line.StartsWith(name, StringComparison.Ordinal)));
}
