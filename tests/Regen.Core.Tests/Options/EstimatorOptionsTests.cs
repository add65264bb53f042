namespace Regen.Tests.Options;

public class EstimatorOptionsTests
{
    [Fact]
    public void Defaults_AreTheDocumentedOnes()
    {
        var options = new EstimatorOptions();

        Assert.Equal(
            (Cut.Auto, "mean", IntervalMethod.Calibrated, 0.95, 999, 0L, 256),
            (options.Cut, options.Statistics.Single().Name, options.Method, options.Level,
            options.ReplicateCount, options.Seed, options.MaxBlocks));
        Assert.Equal(4999, (options with { Level = 0.99 }).ReplicateCount);
        Assert.Equal(
            options with { Cut = Cut.At(0), Statistics = [Statistic.Percentile(99)] },
            options with { Cut = Cut.Parse("0"), Statistics = Stats("p99") });
    }

    [Fact]
    public void Constructor_BadOptions_NamesThemAll()
    {
        var options = new EstimatorOptions
        {
            Level = double.NaN,
            Replicates = 2_000_000,
            MaxBlocks = 1,
            Statistics = [Statistic.PerCycle],
            Cut = Cut.PseudoAtom(new() { Radius = 1 }),
        };

        string message = Assert.Throws<ArgumentException>(() => new RegenerativeEstimator(options)).Message;

        Assert.All(
            ["Level", "NaN", "Replicates", "1,000,000", "MaxBlocks", "per-cycle", "needs a centre"],
            word => Assert.Contains(word, message));
    }

    [Theory]
    [InlineData("0", "atom 0")]
    [InlineData("-0", "atom 0")]
    [InlineData(" ..0.5", "atom ..0.5")]
    [InlineData("-2..3e0", "atom -2..3")]
    [InlineData("9..", "atom 9..")]
    [InlineData("Pseudo", "pseudo")]
    public void Cut_Parse(string text, string description) => Assert.Equal(description, Cut.Parse(text).ToString());

    [Fact]
    public void Parse_BadText_QuotesIt()
    {
        (Func<string, object> Parse, string[] Texts)[] cases =
        [
            (Cut.Parse, ["", "..", "3..2", "NaN", "zero", "1,5", "1..2..3"]),
            (Statistic.Parse, ["p0", "p100", "p", "above", "above:x", "takens:0", "mode"]),
            (Window.Parse, ["0", "-5", "1.5", "5x", "0s", "NaNs"]),
            (TargetLength.Parse, ["0", "some"]),
        ];

        Assert.All(
            cases, one =>
                Assert.All(one.Texts, text => Assert.Contains($"'{text}'", Assert.Throws<FormatException>(() => one.Parse(text)).Message)));
    }

    [Theory]
    [InlineData("1e4", "10000")]
    [InlineData("15m", "15m")]
    [InlineData("90s", "90s")]
    [InlineData("0.5h", "30m")]
    [InlineData("250ms", "250ms")]
    public void Window_Parse(string text, string written) => Assert.Equal(written, Window.Parse(text).ToString());

    [Fact]
    public void Statistic_KeepsItsSpelling() =>
        Assert.Equal(["p99.90", "above:1e3"], Stats("P99.90,above:1e3").Select(statistic => statistic.Name));
}
