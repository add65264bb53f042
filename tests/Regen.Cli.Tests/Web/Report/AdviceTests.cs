using Regen.Cli.Web.Report;

namespace Regen.Cli.Tests.Web;

public sealed class AdviceTests
{
    private static readonly IntervalEstimate Sound = Served.Result("a").Estimate;

    [Fact]
    public void Of_AnyStatusButOk_ExplainsItAndGivesNoTrust()
    {
        Assert.Equal("You can trust this interval.", Advice.Of(Sound, new()).Headline);
        foreach (var result in Enum.GetValues<Status>().Except([Status.Ok]).Select(status => Sound with { Status = status }))
        {
            var advice = Advice.Of(result, new());

            Assert.DoesNotContain("can trust", advice.Headline);
            Assert.Equal(result.Explanation, advice.Reasons);
        }
    }

    [Fact]
    public void Of_OkButShaky_UrgesCareAndSaysWhy()
    {
        (Advice Advice, string Reason)[] cases =
        [
            (Advice.Of(Sound with { Blocks = 99 }, new()), "That is few"),
            (Advice.Of(Sound, new(), excursions: 30), "in only 30 of them"),
            (Advice.Of(Sound with { Evidence = new() { LongestBlock = 250 } }, new()), "one block holds 25%"),
            (Advice.Of(Sound with { Upper = 5.1 }, new()), "much further up than down"),
            (Advice.Of(Sound with { Skipped = 250 }, new()), "20% of the values were missing"),
            (Advice.Of(Sound with { Epoch = 2 }, new()), "only the last 1,000 observations"),
            (Advice.Of(Sound, new() { Method = IntervalMethod.Normal }), "The normal method"),
        ];

        Assert.All(
            cases, each => Assert.Equal(
                ("Use this interval with some care.", true), (each.Advice.Headline, each.Advice.Reasons.Contains(each.Reason))));
    }
}
