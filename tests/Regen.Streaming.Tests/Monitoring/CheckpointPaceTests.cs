using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Monitoring;

public sealed class CheckpointPaceTests
{
    private readonly FakeTimeProvider _clock = new();

    [Theory]
    [InlineData(0.1, 10)]
    [InlineData(4, 36)]
    public void IsDue_AfterASave_RestsTenSecondsOrNineTimesItsCost(double cost, double rest)
    {
        var pace = new CheckpointPace(_clock);
        pace.Run(() => _clock.Advance(Seconds(cost)));
        pace.DataArrived();

        _clock.Advance(Seconds(rest - 0.5));
        Assert.False(pace.IsDue);
        _clock.Advance(Seconds(0.5));
        Assert.True(pace.IsDue);
    }

    [Fact]
    public void IsDue_NoData_Never()
    {
        var pace = new CheckpointPace(_clock);
        _clock.Advance(TimeSpan.FromHours(1));
        Assert.False(pace.IsDue);
    }

    [Fact]
    public void Run_SaveFails_IsDueAgainAfterARest()
    {
        var pace = new CheckpointPace(_clock);
        pace.DataArrived();
        Assert.Throws<IOException>(() => pace.Run(() => throw new IOException()));
        Assert.False(pace.IsDue);
        _clock.Advance(Seconds(10));
        Assert.True(pace.IsDue);
    }
}
