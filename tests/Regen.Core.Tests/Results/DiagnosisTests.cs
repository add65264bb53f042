namespace Regen.Tests.Results;

public class DiagnosisTests
{
    private static readonly LeftOutValues Early = new(4, AreLatest: false, AreFarOff: true);
    private static readonly LeftOutValues Latest = new(4, AreLatest: true, AreFarOff: true);

    private static readonly Dictionary<string, Evidence> Found = new()
    {
        ["silent and stalled"] = new() { IsSilent = true, OpenLength = 5000, LongestBlock = 10 },
        ["stalled and drifting"] = new() { OpenLength = 5000, LongestBlock = 10, Drift = Drift.Slight },
        ["never cut"] = new() { OpenLength = 5000, Spread = BlockSpread.Unknown },
        ["latest far off"] = new() { LeftOut = Latest },
        ["latest a little off"] = new() { LeftOut = Latest with { AreFarOff = false } },
        ["first far off"] = new() { LeftOut = Early, Spread = BlockSpread.Zero },
        ["gaps"] = new() { LeftOut = Early, IsBiasedByGaps = true },
        ["few blocks and young"] = new() { Spread = BlockSpread.Unknown, IsYoung = true },
        ["overflow"] = new() { Spread = BlockSpread.Overflowed },
        ["constant with gaps"] = new() { Spread = BlockSpread.Zero, IsBiasedByGaps = true },
        ["young"] = new() { IsYoung = true, Drift = Drift.Slight },
        ["slight drift and wide"] = new() { Drift = Drift.Slight, IsWide = true },
        ["clear drift"] = new() { Drift = Drift.Clear },
        ["wide"] = new() { IsWide = true },
    };

    [Theory]
    [InlineData("silent and stalled", Status.Idle, "No data has arrived", false)]
    [InlineData("stalled and drifting", Status.Stalled, "usual level for 5,000 values", false)]
    [InlineData("never cut", Status.Stalled, "its atom", false)]
    [InlineData("latest far off", Status.Stalled, "The latest values are unlike", false)]
    [InlineData("latest a little off", Status.Stalled, "The latest values are unlike", true)]
    [InlineData("first far off", Status.Drifting, "The first values are unlike", true)]
    [InlineData("gaps", Status.Drifting, "values were lost", false)]
    [InlineData("few blocks and young", Status.Collecting, "needs 20 blocks", false)]
    [InlineData("overflow", Status.Imprecise, "overflow", false)]
    [InlineData("constant with gaps", Status.Constant, "no spread", false)]
    [InlineData("young", Status.Drifting, "a short while ago", false)]
    [InlineData("slight drift and wide", Status.Drifting, "Early and late", true)]
    [InlineData("clear drift", Status.Drifting, "Early and late", false)]
    [InlineData("wide", Status.Imprecise, "Collect more data", false)]
    public void Apply_TheFirstCaseThatFits_GivesStatusAndExplanation(string found, Status status, string says, bool isSlight)
    {
        IntervalEstimate result = Diagnosis.Apply(new() { Evidence = Found[found] });

        Assert.Equal((status, isSlight), (result.Status, Diagnosis.IsSlight(result)));
        Assert.Contains(says, result.Explanation);
    }

    [Theory]
    [InlineData(Status.Ok, Status.Drifting)]
    [InlineData(Status.Stalled, Status.Stalled)]
    public void Apply_SeveralEpochs_IsNeverOk(Status present, Status status) =>
        Assert.Equal(status, Diagnosis.Apply(new() { Present = new() { Status = present } }).Status);

    [Fact]
    public void AsIdle_AtALimit_SaysWhyInPlaceOfSilence() =>
        Assert.Equal(
            (Status.Idle, "Full."), new IntervalEstimate().AsIdle("Full.") is var idle ? (idle.Status, idle.Explanation) : default);
}
