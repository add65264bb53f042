using static System.FormattableString;

namespace Regen.Streaming;

/// <summary>What the terminal, Markdown and the web pages say beside the numbers of comparisons.</summary>
internal static class ComparisonText
{
    private const int MostNotes = 12;
    private const int MostNames = 3;

    public static string Sides(Comparison c) => $"{(c.Candidate.Name.Length > 0 ? c.Candidate.Name : "?")} vs {c.Baseline.Name}";

    /// <summary>The runs, or else the observations, of the baseline and the candidate.</summary>
    public static string Counts(Comparison c) => c.Basis == ComparisonBasis.Runs
        ? Invariant($"{c.Baseline.Runs:N0} + {c.Candidate.Runs:N0}")
        : Invariant($"{c.Baseline.Observations:N0} + {c.Candidate.Observations:N0}");

    /// <summary>Each sentence of the explanations once, after the rows that it is about; those about all the rows come last.</summary>
    public static List<string> Notes(IReadOnlyList<Comparison> comparisons)
    {
        bool severalSeries = comparisons.DistinctBy(c => c.Series).Skip(1).Any();
        bool severalCandidates = comparisons.DistinctBy(c => c.Candidate.Name).Skip(1).Any();
        string Row(Comparison c) => $"{(severalSeries ? c.Series : "")} {c.Statistic} {(severalCandidates ? c.Candidate.Name : "")}".Trim();
        string Rows(Comparison[] rows) =>
            string.Join(", ", rows.Take(MostNames).Select(Row)) + (
                rows.Length > MostNames ? Invariant($" and {rows.Length - MostNames:N0} more") : "");

        // What a basis leaves out is said of the basis, which has a column of its own.
        var sentences = comparisons.OrderByDescending(c => c.Verdict)
            .SelectMany(
                c => c.Notes.Select(
                    (note, i) => (Note: note, Row: c, IsOfBasis: i == c.Notes.Count - 1 && c.Baseline.Runs * c.Candidate.Runs > 0)))
            .GroupBy(entry => (entry.Note, entry.IsOfBasis), entry => entry.Row)
            .ToLookup(group => group.Key.IsOfBasis, group => (group.Key.Note, Rows: group.ToArray()));
        List<string> notes = [.. sentences[false].Take(MostNotes)
            .Select(sentence => sentence.Rows.Length == comparisons.Count ? sentence.Note : $"{Rows(sentence.Rows)}: {sentence.Note}")];
        if (sentences[false].Count() - MostNotes is > 0 and var more)
        {
            notes.Add(Invariant($"There are {more:N0} more notes. The JSON has each comparison's explanation."));
        }

        return [.. notes, .. sentences[true].Select(sentence => $"{Names.Of(sentence.Rows[0].Basis)}: {sentence.Note}")];
    }

    /// <summary>The gravest verdict, with how many have it and the threshold.</summary>
    public static string Summary(IReadOnlyList<Comparison> comparisons)
    {
        ComparisonVerdict verdict = Comparison.Gravest(comparisons);
        return comparisons is [var first, ..]
            ? Invariant($"{Names.Of(verdict)} in {comparisons.Count(c => c.Verdict == verdict):N0} of {comparisons.Count:N0}, ")
                + Invariant($"at a threshold of {first.Threshold}")
            : $"{Names.Of(verdict)}, since there is nothing to compare";
    }
}
