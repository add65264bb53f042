using System.Text;

namespace Regen.Connectors.Tests.Reading.Cells;

public sealed class TimeParserTests
{
    /// <summary><c>date -ud @1741963507</c></summary>
    private static readonly DateTime Moment = new(2025, 3, 14, 14, 45, 7, DateTimeKind.Utc);

    [Theory]
    [InlineData("2025-03-14T14:45:07Z", 0)]
    [InlineData("2025-03-14 14:45:07", 0)]
    [InlineData("2025-03-14T11:45:07.250-03:00", 2_500_000)]
    [InlineData("2025-03-14T20:15:07+0530", 0)]
    [InlineData("2025-03-14T15:45:07+01:00[Europe/Paris]", 0)]
    [InlineData("2025-03-14 14:45:07,123", 1_230_000)]
    [InlineData("2025-03-14 14:45:07.123456789 +0000 UTC", 1_234_567)]
    [InlineData("2025/3/14 14:45:07", 0)]
    [InlineData("20250314T144507Z", 0)]
    [InlineData("20250314144507", 0)]
    [InlineData("14/03/2025 14:45:07", 0)]
    [InlineData("3/14/25 2:45:07 PM", 0)]
    [InlineData("14.03.2025 14:45:07", 0)]
    [InlineData("14 Mar 2025 14:45:07", 0)]
    [InlineData("March 14th, 2025, 2:45:07\u202fpm", 0)]
    [InlineData("Fri, 14 Mar 2025 14:45:07 GMT", 0)]
    [InlineData("Fri Mar 14 10:45:07 EDT 2025", 0)]
    [InlineData("[14/Mar/2025:07:45:07 -0700]", 0)]
    [InlineData("1741963507", 0)]
    [InlineData("1741963507.975", 9_750_000)]
    [InlineData("1741963507123", 1_230_000)]
    [InlineData("1741963507123456", 1_234_560)]
    [InlineData("1741963507123456789", 1_234_567)]
    [InlineData("1.741963507e9", 0)]
    public void Parse_CommonForm_GivesTheMoment(string text, long extraTicks)
    {
        Assert.Equal(TimeKind.Time, default(TimeParser).Parse(Encoding.UTF8.GetBytes(text), out var ticks));
        Assert.Equal(Moment.AddTicks(extraTicks).Ticks, ticks);
    }

    [Theory]
    [InlineData("")]
    [InlineData("soon")]
    [InlineData("2025-02-30")]
    [InlineData("13/13/2025")]
    [InlineData("2025-03-14 25:00")]
    [InlineData("2025-03-14 14:45 IST")]
    [InlineData("2025-03-14 14:45 PM")]
    [InlineData("10.0.0.1")]
    [InlineData("1e30")]
    public void Parse_NoTime_IsUnreadable(string text) =>
        Assert.Equal(TimeKind.Unreadable, default(TimeParser).Parse(Encoding.UTF8.GetBytes(text), out _));

    [Fact]
    public void Parse_DayAndMonthBothSmall_NeedsTheOrder()
    {
        Assert.Equal(TimeKind.Ambiguous, default(TimeParser).Parse("03/04/2025"u8, out _));
        new TimeParser(DateOrder.Dmy, TimeUnit.Auto).Parse("03/04/2025"u8, out var dayFirst);
        new TimeParser(DateOrder.Mdy, TimeUnit.Auto).Parse("03/04/2025"u8, out var monthFirst);
        Assert.Equal((new DateTime(2025, 4, 3), new DateTime(2025, 3, 4)), (new DateTime(dayFirst), new DateTime(monthFirst)));
    }
}
