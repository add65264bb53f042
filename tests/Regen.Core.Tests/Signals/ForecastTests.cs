using Regen.Signals;
using Regen.State;

namespace Regen.Tests.Signals;

public class ForecastTests
{
    private const int Day = 1440;
    private const double FourHours = 4 * 3600;

    [Theory]
    [InlineData("time-to:100", 20, 0.01)]
    [InlineData("time-to:0", 80, -0.01)]
    public void Add_SteadyFill_GivesTheRoomOverTheSlope(string statistic, double start, double perMinute)
    {
        // After three days, 36.8 of the 80 are left.
        double[] seconds = Run(statistic, (3 * Day) + 1, minute => start + (perMinute * minute));

        Assert.Equal(3680 * 60, seconds[^1], 0.01);
    }

    [Fact]
    public void Add_Sawtooth_IsNearTheLimitOnlyInItsFirstClimb() =>
        Assert.All(Run("time-to:100", 10 * Day, Sawtooth)[120..], seconds => Assert.True(seconds > FourHours));

    [Fact]
    public void Add_SawtoothThatRises_GivesTheTimeUntilItsPeaksAreFull()
    {
        // After five days the peaks are at 80, and have ten days to go.
        double[] seconds = Run("time-to:100", (5 * Day) + 30, minute => Sawtooth(minute) + (2.0 * minute / Day));

        Assert.InRange(seconds[^1] / 86_400, 9.5, 10.5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(45)]
    [InlineData(110)]
    public void Add_RunawayOnASawtooth_WarnsEarly_AlsoAfterEarlierOnes(int phase)
    {
        // On the third, fifth and seventh days a leak adds 0.3 a minute for 200 minutes, and is then deleted.
        int LeakStart(int minute) => (minute / Day * Day) + 600 + phase;
        double Use(int minute) => Math.Min(100, Sawtooth(minute)
            + (minute / Day is 2 or 4 or 6 && minute - LeakStart(minute) is >= 0 and < 200 and int leaked ? 0.3 * leaked : 0));

        double[] seconds = Run("time-to:100", 7 * Day, Use);

        foreach (int day in (int[])[2, 4, 6])
        {
            int start = LeakStart(day * Day);
            Assert.InRange(Array.IndexOf(seconds, 0, start) - Array.FindIndex(seconds, start, left => left < FourHours), 45, 200);
        }
    }

    [Fact]
    public void Add_DiskThatFillsInTenMinutes_IsSeenWithinThree()
    {
        double[] seconds = Run("time-to:100", 304, minute => 50 + (5 * Math.Max(0, minute - 300)));

        Assert.InRange(seconds[^1], 300, 900);
    }

    [Fact]
    public void Add_BacklogThatTurns_GivesItsGrowthNow()
    {
        double[] growth = Run("growth", 70, minute => minute < 60 ? 600 * minute : 36_000 - (1200 * (minute - 60)));

        Assert.Equal((10, -20), (Math.Round(growth[59], 9), Math.Round(growth[69], 9)));
    }

    [Fact]
    public void Sync_AtAnyReading_ChangesNothing()
    {
        Statistic statistic = Statistic.Parse("time-to:100");
        double Use(int minute) => Sawtooth(minute) + (0.2 * Math.Max(0, minute - 2800));
        Forecast forecast = Forecast.For(statistic)!;

        IEnumerable<double> restored = Enumerable.Range(0, 3000).Select(minute =>
        {
            (Forecast saved, forecast) = (forecast, Forecast.For(statistic)!);
            StateCodec.Copy(saved.Sync, forecast.Sync);
            return forecast.Add(TicksAt(minute), Use(minute));
        });

        Assert.Equal(Run("time-to:100", 3000, Use), restored.ToArray());
    }

    /// <summary>From 40 to 70 in every two hours.</summary>
    private static double Sawtooth(int minute) => 40 + (minute % 120 / 4.0);

    private static long TicksAt(int minute) => DateTime.UnixEpoch.AddMinutes(minute).Ticks;

    private static double[] Run(string statistic, int minutes, Func<int, double> value)
    {
        Forecast forecast = Forecast.For(Statistic.Parse(statistic))!;
        return [.. Enumerable.Range(0, minutes).Select(minute => forecast.Add(TicksAt(minute), value(minute)))];
    }
}
