using MathNet.Numerics.Distributions;
using Regen.AspNetCore.Charts;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>The figures that show where one statistic's interval came from.</summary>
internal static class IntervalFigures
{
    private const int Bins = 32;

    public static Figure Growth(IntervalChart results, bool windowed) => new(
        "The interval as the data grew",
        results.OverObservations(logarithmic: !windowed),
        windowed
            ? "Each result covers only the window that ends there, so the band stops narrowing once the window is full."
            : "On a steady series the band narrows, and later estimates mostly stay inside earlier bands.");

    /// <summary>The value of each run, and the interval across them.</summary>
    public static Figure Runs(IntervalEstimate result)
    {
        var values = result.AcrossRuns!.Values;
        var range = Scale.Around([.. values, result.Lower ?? values[0], result.Upper ?? values[0]]);
        var chart =
            new Chart("The value of each run", Scale.Counting(0.5, values.Count + 0.5, "run"), range) { Unit = result.EstimateUnit };
        if (result is { Lower: { } lower, Upper: { } upper })
        {
            chart.Band([(0.5, lower, upper), (values.Count + 0.5, lower, upper)], Hue.Main, $"{ResultText.Percent(result.Level)} interval");
        }

        chart.Dots(values.Select((value, run) => (run + 1.0, value)), Hue.Main, "one run");
        return new(
            $"The runs: {result.Statistic}", chart, "The interval is for the mean of such runs, so single ones may well lie outside it.");
    }

    /// <summary>Null if the replicates have no spread to draw.</summary>
    public static Figure? Bootstrap(BootstrapDistribution distribution, IntervalEstimate result, IntervalMethod method)
    {
        var replicates = distribution.Replicates;
        var ofEstimates = method == IntervalMethod.Percentile;
        var (centre, spread) = ofEstimates ? (result.Estimate ?? double.NaN, result.StandardError ?? double.NaN) : (0, 1);
        if (replicates.Count == 0 || !double.IsFinite(centre) || !double.IsNormal(spread))
        {
            return null;
        }

        // Wide enough for the normal curve and nearly all replicates, but not for a wild few.
        var scores = replicates.Select(r => (r - centre) / spread).ToList();
        var low = Math.Clamp(scores[scores.Count / 200], -12, -4);
        var high = Math.Clamp(scores[^(1 + (scores.Count / 200))], 4, 12);
        var width = (high - low) / Bins;
        var inside = scores.FindAll(z => z >= low && z <= high);
        double At(double score) => centre + (score * spread);
        var bars = inside.CountBy(z => Math.Min(Bins - 1, (int)((z - low) / width)))
            .Select(
                bin => (At(low + (bin.Key * width)), At(low + ((bin.Key + 0.92) * width)), 0.0, Top: bin.Value / (scores.Count * width)))
            .ToList();
        var curve = Enumerable.Range(0, 121).Select(i => low + ((high - low) * i / 120)).Select(z => (At(z), Normal.PDF(0, 1, z)));

        var across = Scale.Around(
            [At(low), At(high)], ofEstimates ? "resampled estimate" : "resampled error, in standard errors", margin: 0);
        var chart = new Chart(
            "The bootstrap replicates and the normal curve",
            across,
            Scale.Between(0, 1.08 * bars.Select(b => b.Top).Append(0.4).Max(), "density"));
        chart.Bars(bars, Hue.Main, Counted(scores.Count, "replicate"));
        chart.Line(curve, Hue.Rival, "normal");
        var outside = scores.Count - inside.Count;
        return new Figure(
            "The bootstrap distribution against the normal",
            chart,
            Tails(distribution, result.Level, centre, spread)
                + (outside > 0 ? $" The chart leaves out {Counted(outside, "replicate")} beyond its ends." : ""));
    }

    private static string Tails(BootstrapDistribution distribution, double level, double centre, double spread)
    {
        var tail = (1 - level) / 2;
        string Score(double p) =>
            (distribution.Quantile(p) - centre) / spread is var z && double.IsFinite(z) ? $"{Numbers.Round(z, 0.5)}" : p < 0.5 ? "−∞" : "∞";
        return $"The middle {ResultText.Percent(level)} runs from {Score(tail)} to {Score(1 - tail)} standard errors, "
            + $"where the normal's is ±{Numbers.Round(Normal.InvCDF(0, 1, 1 - tail), 0.5)}. "
            + "The more they differ, the more a normal interval would mislead.";
    }
}
