using Regen.AspNetCore.Live;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

public sealed class HeadlineTests
{
    [Theory]
    [InlineData(4, Status.Ok, "muted", "No alert is firing.")]
    [InlineData(6, Status.Ok, "doubt", "No alert is firing, but 1 series is past a threshold.")]
    [InlineData(4, Status.Idle, "doubt", "No alert is firing, but data have stopped for 1 series.")]
    public void Alerts_WhileNoneFires_SayWhatElseIsAmiss(double estimate, Status status, string hue, string text)
    {
        var board = NewBoard("mean>5", "mean>1ms", "mean{route=other}>1");
        board.Publish(Result("a", estimate, status));

        Assert.Equal([new Headline("alerts", hue, text)], Of(board).ToArray());
    }

    [Fact]
    public void Verdict_OfACanaryWithNoComparisonYet_IsUnsure()
    {
        var board = new Board("test", [], new RunHealth(), TimeProvider.System) { Compares = true };
        board.Publish(Result("stable"));

        Assert.Equal(("verdict", "unsure"), Of(board).ToArray().Select(line => (line.Id, line.Hue)).Single());
        Assert.Equal("(unsure) test · regen", Of(board).Title);
    }

    [Fact]
    public void Notifications_ThatFail_ComeFirstAndShowInTheTitle()
    {
        var board = NewBoard("mean>5");
        board.Health.Report(RunPart.Notifications, "The webhook is down.");

        Assert.Equal(["The webhook is down.", "No alert is firing."], Of(board).ToArray().Select(line => line.Text));
        Assert.Equal("(cannot notify) test · regen", Of(board).Title);
    }

    private static Headlines Of(Board board) => new(board, board.Results());
}
