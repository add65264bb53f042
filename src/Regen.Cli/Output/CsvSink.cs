using System.Globalization;
using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Writes results as CSV, under the names of their JSON fields. An unknown number is an empty cell.</summary>
internal sealed class CsvSink(TextWriter output) : IResultSink
{
    private const string Header =
        "series,statistic,status,estimate,lower,upper,level,standardError,asymptoticVariance,sampleMean,"
        + "observations,seen,blocks,skipped,cut,epoch,unit,alerts,time";

    // Scripts read columns by number, so these follow all those of the first release, Kafka's too.
    private const string LaterHeader = ",overall,latest,widening,warmup,requirements,needed,runs";

    private const string ComparisonHeader =
        "series,statistic,baseline,baselineEstimate,baselineObservations,baselineRuns,candidate,candidateEstimate,candidateObservations,"
        + "candidateRuns,change,lower,upper,difference,differenceLower,differenceUpper,level,basis,threshold,verdict,status,unit,needed";

    private bool? _fromKafka;
    private bool _hasComparisons;

    public void Publish(SeriesResult result)
    {
        if (result.Estimate.Comparison is { } comparison)
        {
            Write(comparison);
            return;
        }

        if (_fromKafka is null)
        {
            _fromKafka = result.Topic is not null || result.Partial is not null;
            output.WriteLine(Header + (_fromKafka.Value ? ",topic,partition,partial" : "") + LaterHeader);
        }

        var e = result.Estimate;
        string[] cells =
        [
            Text(e.Series), Text(e.Statistic), Names.Of(e.Status), Number(e.Estimate), Number(e.Lower), Number(e.Upper), Number(e.Level),
            Number(e.StandardError), Number(e.AsymptoticVariance), Number(e.SampleMean),
            Whole(e.Observations), Whole(e.Seen), Whole(e.Blocks), Whole(e.Skipped), Text(e.Cut), Whole(e.Epoch), Text(e.Unit),
            Text(string.Join(' ', e.Alerts)),
            e.Time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture) ?? "",
        ];
        string[] kafka = _fromKafka.Value
            ? [Text(result.Topic), Whole(result.Partition), result.Partial switch { true => "true", false => "false", null => "" }]
            : [];
        string[] later =
        [
            Number(e.Overall), Number(e.Latest), Number(e.Widening), Whole(e.Warmup),
            Text(string.Join("; ", e.Requirements)), Whole(e.Needed), Whole(e.Runs),
        ];
        output.WriteLine(string.Join(',', [.. cells, .. kafka, .. later]));
    }

    public void Flush() => output.Flush();

    private void Write(Comparison c)
    {
        if (!_hasComparisons)
        {
            _hasComparisons = true;
            output.WriteLine(ComparisonHeader);
        }

        static string[] Side(ComparisonSide side) => [Text(side.Name), Number(side.Estimate), Whole(side.Observations), Whole(side.Runs)];
        string[] cells =
        [
            Text(c.Series), Text(c.Statistic), .. Side(c.Baseline), .. Side(c.Candidate), Number(c.Change), Number(c.Lower), Number(
                c.Upper),
            Number(c.Difference), Number(c.DifferenceLower), Number(c.DifferenceUpper), Number(c.Level), Names.Of(c.Basis),
            Text(c.Threshold.ToString()), Names.Of(c.Verdict), Names.Of(c.Status), Text(c.Unit), Whole(c.Needed),
        ];
        output.WriteLine(string.Join(',', cells));
    }

    private static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? Numbers.Exact(number) : "";

    private static string Whole(long? value) => value?.ToString(CultureInfo.InvariantCulture) ?? "";

    // A spreadsheet runs a cell that starts with one of these signs, unless an apostrophe comes first.
    // Semicolons are quoted too, since in many locales a spreadsheet would start a new cell there.
    private static string Text(string? text)
    {
        var cell = TerminalText.Safe(text ?? "");
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..])
        {
            cell = "'" + cell;
        }

        return cell.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
    }
}
