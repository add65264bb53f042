using System.Diagnostics;
using System.Globalization;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Benchmarks;

internal static class RivalBenchmarks
{
    [Run("tsboot", "100,000 waits in memory to a 95% interval, against R's boot::tsboot (needs Rscript and boot)")]
    public static void Tsboot()
    {
        const string Script = """
            x <- scan("stdin", quiet = TRUE)
            interval <- function() quantile(boot::tsboot(x, mean, R = 999, l = 500, sim = "fixed")$t, c(0.025, 0.975))
            cat(median(replicate(3, system.time(interval())[["elapsed"]])))
            """;
        double[] waits = Model.MM1().Values(100_000, 1);
        double[] ours = Timing.Medians(
            201,
            () => RefreshBenchmarks.Fed(IngestBenchmarks.AtZero, waits).Estimate(),
            () => RefreshBenchmarks.Fed(new(), waits).Estimate());
        using Process r = Process.Start(
            new ProcessStartInfo("Rscript", ["-e", Script]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        r.StandardInput.WriteLine(string.Join('\n', waits));
        r.StandardInput.Close();
        double theirs = double.Parse(r.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture);
        Table.Header("Work", "ms", "Ratio");
        Table.Row("`boot::tsboot`, blocks of 500", $"{theirs * 1e3:N0}", "");
        Table.Row("At a given atom", $"{ours[0] * 1e3:F2}", $"{theirs / ours[0]:N0}× as fast");
        Table.Row("With the cut learned", $"{ours[1] * 1e3:F2}", $"{theirs / ours[1]:N0}× as fast");
    }
}
