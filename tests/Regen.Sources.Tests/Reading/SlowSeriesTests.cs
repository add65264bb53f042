using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

public sealed class SlowSeriesTests
{
    [Theory]
    [InlineData(1_767_225_600, 60, true)]
    [InlineData(1_767_225_600, 0.01, false)]
    [InlineData(0, 300, true)]
    [InlineData(0, 1, false)]
    public void Read_TimesThatNoOptionNeeds_OnlyIfTheyMaySpanDays(double start, double step, bool areRead)
    {
        var rows = Enumerable.Range(0, 50).Select(i => FormattableString.Invariant($"{start + (i * step)},{i % 7}\n"));

        Assert.Equal(areRead ? 50 : 0, Read("time,value\n" + string.Concat(rows)).Rows.Count(row => row.Observation.Time is not null));
    }
}
