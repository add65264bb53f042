using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Regen.AspNetCore.Live;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

public sealed class ViewTests
{
    private readonly Board _board = NewBoard("mean>5", "p99<200", "stalled");

    [Fact]
    public void Next_MixedStatuses_PutsTheTroubledFirst()
    {
        _board.Publish(Result("fine"));
        _board.Publish(Result("drifts", status: Status.Drifting));
        _board.Publish(Result("also fine"));
        _board.Publish(Result("stalls", status: Status.Stalled));
        _board.Publish(Result("fires", alert: "mean>5"));

        Assert.Equal(["fires", "stalls", "drifts", "fine", "also fine"], Names(ViewOf("")));
    }

    [Fact]
    public void Next_ChangesForTheWorse_ComeAfterFiringAndTheLargestFirst()
    {
        void Changed(string series, double to) => _board.Publish(new(Result(series, to).Estimate with
        {
            Epochs = [.. new[] { 1, to }.Select((level, i) => new EpochEstimate
            {
                From = 1 + (600 * i), Estimate = level, Lower = level - 0.1, Upper = level + 0.1, Status = Status.Ok,
            })],
        }));
        _board.Publish(Result("drifts", status: Status.Drifting));
        Changed("the same", 1.15);
        Changed("halved", 0.5);
        Changed("rose", 1.3);
        Changed("doubled", 2);
        _board.Publish(Result("fires", alert: "mean>5"));

        Assert.Equal(["fires", "doubled", "rose", "drifts", "the same", "halved"], Names(ViewOf("")));
    }

    [Theory]
    [InlineData("filter=ORDERS", "orders-eu,orders,orders")]
    [InlineData("filter=p99+ord", "orders")]
    [InlineData("filter=billing", "emails")]
    [InlineData("filter=.*", "")]
    [InlineData("series=orders", "orders,orders")]
    [InlineData("status=idle", "orders-eu")]
    [InlineData("status=firing", "")]
    [InlineData("page=99&width=-5&offset=x&status=", "orders-eu,orders,orders,emails")]
    public void Next_Query_ShowsWhatMatches(string query, string expected)
    {
        _board.Publish(Result("orders"));
        _board.Publish(Result("orders", statistic: "p99"));
        _board.Publish(Result("orders-eu", status: Status.Idle));
        _board.Publish(Result("emails") with { Topic = "billing", Partition = 2 });

        Assert.Equal(expected, string.Join(',', Names(ViewOf(query))));
    }

    [Fact]
    public void Next_ACandidateThatIsOkButWorse_IsCountedAsWorse()
    {
        var canary = Result("canary");
        _board.Publish(Result("stable"));
        _board.Publish(new(canary.Estimate with { Comparison = new() { Verdict = ComparisonVerdict.Worse } }));

        Assert.Contains("""{"id":"worse","label":"worse","count":1}""", ViewOf("").Next());
        Assert.Equal(["canary"], Names(ViewOf("status=worse")));
    }

    [Fact]
    public void Next_Again_RedrawsOnlyWhatChanged()
    {
        var view = ViewOf("");
        _board.Publish(Result("a"));
        _board.Publish(Result("b"));
        view.Next();

        _board.Publish(Result("b", 5));

        Assert.Equal([null, "b"], Names(view));
    }

    [Fact]
    public void Next_Card_ShowsItsOwnThresholdsAndItsStatusInWords()
    {
        _board.Publish(Result("a"));
        _board.Publish(Result("a", 6, Status.Drifting, seen: 2000, alert: "mean>5"));

        var card = Cards(ViewOf("")).Single();

        Assert.Contains("alert at mean&gt;5", card);
        Assert.Contains("firing: mean&gt;5", card);
        Assert.Contains("Early and late data disagree", card);
        Assert.DoesNotContain("p99", card);
    }

    [Fact]
    public void Next_OneResultWithEpochs_DrawsEachAndWordsTheChange()
    {
        EpochEstimate[] epochs =
        [
            new() { From = 1, Estimate = 2, Lower = 1.5, Upper = 2.5 },
            new() { From = 601, FoundAt = 650, Time = DateTimeOffset.UnixEpoch, Estimate = 4, Lower = 3.5, Upper = 4.5 },
        ];
        _board.Publish(new(Result("a").Estimate with { Epoch = 2, Epochs = epochs, Overall = 2.8, Unit = "s" }));

        var card = Cards(ViewOf("")).Single();

        Assert.Contains("Changed at observation 601 (1970-01-01 00:00:00 UTC), from 2.0 s to 4.0 s.", card);
        Assert.Contains("interval 3.5 to 4.5 s</span> <span>overall <strong>2.8 s", card);
        Assert.Contains("observation 600\testimate 2.0 s", card);
        Assert.Contains("</i>change</li>", card);
    }

    [Fact]
    public void Next_AfterTwoChanges_AlsoGivesTheLevelBeforeThem()
    {
        EpochEstimate[] epochs =
            [.. new[] { (1, 20), (601, 120), (651, 60) }.Select(e => new EpochEstimate { From = e.Item1, Estimate = e.Item2 })];
        _board.Publish(new(Result("a").Estimate with { Epoch = 3, Epochs = epochs }));

        Assert.Matches(@"651, from 120 to 60[.0]* Before observation 601 it was 20\.", Cards(ViewOf("")).Single());
    }

    [Fact]
    public void Next_AnOverloadWithNoEstimate_ShowsAndDrawsThePlainValue()
    {
        var result = Result("a", status: Status.Stalled).Estimate;
        _board.Publish(new(result with { Estimate = null, Lower = null, Upper = null, Plain = 159, Overall = 6.17 }));

        var card = Cards(ViewOf("")).Single();

        Assert.Contains("<b>159</b> <span>so far, no interval</span> <span>overall <strong>6.17", card);
        Assert.Contains("\testimate 159", card);
    }

    [Theory]
    [InlineData("mean", true)]
    [InlineData("p99.9", true)]
    [InlineData("per-cycle", false)]
    [InlineData("above:2", false)]
    public void Next_NoBlockClosedYet_DrawsTheRawValuesIfTheyShareTheStatisticsScale(string statistic, bool isDrawn)
    {
        var result = Result("a", status: Status.Collecting, statistic: statistic).Estimate;
        _board.Publish(new(result with { Estimate = null, Recent = new(0, 70_000) }));

        Assert.Equal(isDrawn, Cards(ViewOf("")).Single().Contains("lowest to highest"));
    }

    [Fact]
    public void Next_LongNamesThatDifferInTheMiddle_KeepThatPart()
    {
        string[] parts = ["east/a", "east/b", "west/a", "west/b"];
        Array.ForEach(parts, part =>
            _board.Publish(Result($"{new string('x', 200)}{part.Replace("/", new string('y', 99))}{new string('z', 200)}")));

        var names = Names(ViewOf(""));

        Assert.Equal(parts, names.Select(name => Regex.Replace(name, "[xz…]", "")).Select(name => Regex.Replace(name, "y+", "/")));
        Assert.All(names, name => Assert.InRange(name.Length, 100, 170));
    }

    [Theory]
    [InlineData("p99", "<b>4.0 s</b>")]
    [InlineData("variance", "<b>4.0 s&#178;</b>")]
    [InlineData("above:2", "<b>4.0</b>")]
    public void Next_ValuesWithAUnit_PutsItOnlyOnAStatisticThatHasIt(string statistic, string expected)
    {
        _board.Publish(new(Result("a", statistic: statistic).Estimate with { Unit = "s" }));

        Assert.Contains(expected, Cards(ViewOf("")).Single());
    }

    [Theory]
    [InlineData("emails", true)]
    [InlineData("billing/2", false)]
    public void Next_KafkaSeries_NamesItsPartitionOnce(string series, bool needsLabel)
    {
        _board.Publish(Result(series) with { Topic = "billing", Partition = 2 });

        Assert.Equal(needsLabel, Cards(ViewOf("")).Single().Contains("billing, partition 2", StringComparison.Ordinal));
    }

    [Fact]
    public void Next_HugeKeyWithControlCharacters_IsShortenedAndSpelledOut()
    {
        _board.Publish(Result("a\n\u202e" + string.Concat(Enumerable.Repeat("😀", 500_000)) + "z"));

        var message = ViewOf("").Next();

        Assert.Contains(@"a\\n\\u202e", message);
        Assert.DoesNotContain("\uFFFD", message);
        Assert.InRange(message.Length, 1, 20_000);
    }

    private static string[] Cards(View view) =>
        [.. JsonElement.Parse(view.Next()).GetProperty("cards").EnumerateArray().Select(card => card.GetProperty("html").GetString())];

    private static string[] Names(View view) =>
        [.. Cards(view).Select(html => html is null ? null : Regex.Match(html, "<bdi>(.*?)</bdi>").Groups[1].Value)];

    private View ViewOf(string query) => new(_board, ViewRequest.From(new QueryCollection(QueryHelpers.ParseQuery(query))));
}
