using Regen.Conditions;

namespace Regen.Streaming.Tests.Alerts;

public sealed class RuleParsingTests
{
    private static readonly Dictionary<string, string> Labels = new() { ["route"] = "/users/{id}", ["status"] = "503", ["zone"] = "a,b" };

    [Theory]
    [InlineData(" P95 > 200ms  FOR 2m ", "p95>200ms for 2m")]
    [InlineData("errors {route!~^/health} >1% for 20", "errors{route!~^/health}>1% for 20")]
    [InlineData("mean{status>=500,note=a for b}<5", "mean{status>=500,note=a for b}<5")]
    [InlineData("Silent{queue=orders}", "silent{queue=orders}")]
    [InlineData("unusual:high", "unusual:high")]
    [InlineData("time-to:100<4h", "time-to:100<4h")]
    public void Parse_GivesTheUsualSpelling(string text, string usual)
    {
        Assert.Equal(usual, AlertRule.Parse(text).ToString());
        Assert.Equal(AlertRule.Parse(usual), AlertRule.Parse(text));
    }

    [Theory]
    [InlineData("{route=/users/{id}}", true)]
    [InlineData("{route~^/u.{1,9}/}", true)]
    [InlineData("{route=~\"^/users\"}", true)]
    [InlineData("{route!~users}", false)]
    [InlineData("{status>=500, status<600}", true)]
    [InlineData("{status<=99}", false)]
    [InlineData("{route>0}", false)]
    [InlineData("{status=500,status=503}", true)]
    [InlineData("{status!=500,status!=503}", false)]
    [InlineData("{zone='a,b'}", true)]
    [InlineData("{absent=}", true)]
    [InlineData("{series=pay}", true)]
    public void Selector_PicksByLabels(string selector, bool isPicked) =>
        Assert.Equal(isPicked, AlertRule.Parse($"mean{selector}>1").Selector.Matches("pay", Labels));

    [Theory]
    [InlineData("mean{queue=mail>5", "character 5 ('{queue=mail>'): this brace is never closed")]
    [InlineData("mean{queue}>5", "character 11 ('}>5'): a condition needs a name, an operator")]
    [InlineData("mean{=mail}>5", "character 6 ('=mail}>5'): a name must come before '='")]
    [InlineData("mean{a=1,status>5xx}>5", "character 17 ('5xx}>5'): '>' must be followed by a plain number")]
    [InlineData("mean{route~ab)c}>5", "character 14 (')c}>5'): the regular expression is not valid")]
    [InlineData("mean{route~(?=a)}>5", "character 12 ('(?=a)}>5'): the regular expression must run in linear time")]
    [InlineData("mean>5{a=b}", "character 7 ('{a=b}'): a selector goes between the statistic and the sign")]
    [InlineData("mean>5 for ever", "character 12 ('ever'): 'for' must be followed by a duration")]
    [InlineData("stalled for 2m", "'for' goes only with a threshold")]
    public void Parse_Mistake_PointsAtItsPlace(string text, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => AlertRule.Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Parse_RandomText_GivesAFormatErrorOrARuleThatReadsBack()
    {
        string[] pieces =
        [
            "mean", "p95", "silent", "unusual", "rate", "{", "}", "{a=b}", "{a~", ",", "=", "!", "~", "<", ">", ">5", "\"", "'",
            " ", " for ", "2m", "5", "1e999", "ms", "%", "a", "(", ")", "[", "]", "\\", "*", "?", "\0", "\n", "é", "\ud800", ":",
        ];
        var random = new Random(1);
        int rules = 0;
        for (int i = 0; i < 20_000; i++)
        {
            string text = pieces[random.Next(5)] + string.Concat(random.GetItems(pieces, random.Next(8)));
            if (AlertRule.TryParse(text, out AlertRule? rule))
            {
                Assert.Equal(rule, AlertRule.Parse(rule.ToString()));
                Assert.Equal(rule.Selector.Matches("s", Labels), AlertRule.Parse(rule.Written).Selector.Matches("s", Labels));
                rules++;
            }
        }

        Assert.InRange(rules, 500, 10_000);
    }

    [Fact]
    public void Condition_ColumnWithASignInItsName_KeepsItsMeaning()
    {
        Assert.Equal("a>=1", FieldCondition.Parse("a>=1").ToString());
        Assert.Equal("a>", FieldCondition.Parse("a>=1", name => name == "a>").Name);
        Assert.True(FieldCondition.Parse("a=~b").Matches("~b"));
    }

    [Fact]
    public void Factories_GiveTheRulesThatTextDoes()
    {
        Assert.Equal(AlertRule.Parse("p95>200ms"), AlertRule.Above(Statistic.Percentile(95), TimeSpan.FromMilliseconds(200)));
        Assert.Equal(AlertRule.Parse("rate<0.5 for 2m"), AlertRule.Below(Statistic.Rate, 0.5, TimeSpan.FromMinutes(2)));
        Assert.Equal(AlertRule.Parse("time-to:100<4h"), AlertRule.Below(Statistic.TimeTo(100), TimeSpan.FromHours(4)));
        Assert.Throws<ArgumentOutOfRangeException>(() => AlertRule.Above(Statistic.Mean, double.NaN));
        Assert.False(AlertRule.TryParse(null, out _));
    }
}
