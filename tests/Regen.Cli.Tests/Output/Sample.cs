using Regen.Streaming;

namespace Regen.Cli.Tests.Output;

/// <summary>A result with round numbers, for tests of how results are shown.</summary>
internal static class Sample
{
    public static SeriesResult Result(string series = "orders", Status status = Status.Ok, params string[] alerts) =>
        new(new IntervalEstimate
        {
            Series = series,
            Statistic = "mean",
            Status = status,
            Estimate = -2.5012,
            Lower = status == Status.Collecting ? null : -2.75,
            Upper = status == Status.Collecting ? null : -2.25,
            Level = 0.95,
            SampleMean = -2.5,
            Observations = 12_000,
            Seen = 12_000,
            Blocks = 8,
            Cut = "atom 0",
            Epoch = 1,
            Alerts = alerts,
        });
}
