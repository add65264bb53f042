using System.Globalization;
using Regen.State;
using Regen.Unusual;

namespace Regen.Tests.Unusual;

public class UnusualDetectorTests
{
    private const double Minute = 60, Hour = 3600, Day = 86400;
    private static readonly long Start = new DateTime(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc).Ticks;

    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5];

    [Theory, MemberData(nameof(Seeds))]
    public void DailyCycle_FivefoldAtNight_FiresAtOnceThoughUnderTheDaysPeak(int seed)
    {
        const double From = 8 * Day;

        Incident[] incidents = Run(Cycle(seed, 9, time => time is >= From and < From + Hour ? 5 : 1));

        Incident first = incidents.First(incident => incident.Fired > 2 * Day);
        Assert.Equal((From, Feature.Jump, 1), (first.Fired, first.Why.Feature, first.Why.Side));
    }

    [Theory, MemberData(nameof(Seeds))]
    public void NightlyJob_IsLearnedWithinThreeNights_AndAJobThreeTimesAsHeavyIsNot(int seed)
    {
        double Load(double time) => time < 5 * Day || time % Day is < 2 * Hour or >= 2.5 * Hour ? 1 : time > 12 * Day ? 30 : 10;

        Incident[] incidents = Run(Gauge(seed, Minute, 13 * Day, Load));

        Assert.Equal([5, 6, 12], incidents.Where(incident => incident.Fired > Day).Select(incident => (int)(incident.Fired / Day)));
    }

    [Theory, MemberData(nameof(Seeds))]
    public void FastSeries_FiveMinutesOld_PagesForAMinuteOfTroubleEachTime_ButNotForAPause(int seed)
    {
        var random = new Random(seed);
        double Load(double time) => time is (>= 300 and < 360) or (>= 1500 and < 1560) ? 10 : time is >= 1000 and < 1004 ? 100 : 1;
        double Latency(double time) => -Math.Log(1 - random.NextDouble()) * Load(time);

        Incident[] incidents = Run(Times(0.01, 2000).Select(time => (time, Latency(time))));

        Assert.Equal(2, incidents.Length);
        Assert.InRange(incidents[0].Fired, 300, 345);
        Assert.InRange(incidents[0].Cleared, 360, 540);
        Assert.InRange(incidents[1].Fired, 1500, 1545);
    }

    [Theory]
    [InlineData(1, 0.1, 0)]
    [InlineData(1, 10, 1)]
    [InlineData(-1, 0.1, 1)]
    [InlineData(-1, 10, 0)]
    public void OneSide_IgnoresTheOther_AndTheRecoveryFromIt(int side, double factor, int expected)
    {
        IEnumerable<(double, double)> series = Gauge(1, Minute, 6 * Day, time => time is >= 5 * Day and < 5.1 * Day ? factor : 1);

        Assert.Equal(expected, Run(series, side).Count(incident => incident.Fired > Day));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.1, 0)]
    [InlineData(-7e12, 0)]
    [InlineData(40, 0.001)]
    public void ConstantOrStraightLine_NeverFires(double level, double slope)
    {
        Assert.Empty(Run(Times(5 * Minute, 20 * Day).Select(time => (time, level + (slope * time)))));
        Assert.Empty(Run(Times(0.7, Hour).Select(time => (time, level + (slope * time)))));
    }

    [Theory]
    [InlineData(-Day)]
    [InlineData(1000 * Day)]
    public void WrongTimestamp_NeitherFiresNorBlinds(double error)
    {
        IEnumerable<(double Time, double Value)> series = Gauge(1, Minute, 6 * Day, time => time is >= 5.5 * Day and < 5.6 * Day ? 3 : 1);

        Incident[] incidents = Run(series.Select(row => row.Time == 5 * Day ? (row.Time + error, row.Value) : row));

        Assert.Equal([5.5 * Day], incidents.Select(incident => incident.Fired).Where(time => time > Day));
    }

    [Fact]
    public void Sentence_SaysWhatHappenedAndWhatWasUsual()
    {
        IEnumerable<(double, double)> series = Times(Minute, 5.1 * Day).Select((time, i) => (time, time < 5 * Day ? 20.0 + (i % 11) : 833));

        Surprise why = Assert.Single(Run(series)).Why;

        Assert.Equal(
            "The value rose to 833 ms. In the last 5 days it usually stayed between 20 ms and 30 ms.",
            why.Sentence(value => value.ToString(CultureInfo.InvariantCulture) + " ms"));
    }

    [Theory, MemberData(nameof(Seeds))]
    public void RestoredAtAnyPoint_GivesTheSameIncidents_FromUnderOneKilobyte(int seed)
    {
        (double, double)[] series = [.. Cycle(seed, 16, time => time % (3.3 * Day) > 3.2 * Day ? 4 : 1)];
        var random = new Random(seed);
        UnusualDetector Restored(UnusualDetector detector)
        {
            var writer = new StateWriter();
            detector.Sync(writer);
            Assert.InRange(writer.Written.Length, 500, 1024);
            var copy = new UnusualDetector(0);
            copy.Sync(new StateReader(writer.Written));
            return copy;
        }

        static string[] Told(Incident[] incidents) =>
            [.. incidents.Select(incident => $"{incident.Fired} {incident.Cleared} {incident.Why.Sentence(Numbers.Exact)}")];

        Assert.NotEmpty(Run(series));
        Assert.Equal(Told(Run(series)), Told(Run(series, between: detector => random.Next(20) == 0 ? Restored(detector) : detector)));
    }

    private static IEnumerable<double> Times(double step, double end) => Enumerable.Range(0, (int)(end / step)).Select(i => i * step);

    /// <summary>A level of 100 with noise of up to 5%, times the load.</summary>
    private static IEnumerable<(double Time, double Value)> Gauge(int seed, double step, double end, Func<double, double> load)
    {
        var random = new Random(seed);
        return [.. Times(step, end).Select(time => (time, (95 + (10 * random.NextDouble())) * load(time)))];
    }

    /// <summary>Runs from 100 at midnight to 900 at noon.</summary>
    private static IEnumerable<(double Time, double Value)> Cycle(int seed, int days, Func<double, double> load) =>
        Gauge(seed, 5 * Minute, days * Day, time => (5 - (4 * Math.Cos(2 * Math.PI * time / Day))) * load(time));

    private static Incident[] Run(
        IEnumerable<(double Time, double Value)> series, int side = 0, Func<UnusualDetector, UnusualDetector> between = null)
    {
        var detector = new UnusualDetector(side);
        List<Incident> incidents = [];
        foreach ((double time, double value) in series)
        {
            detector = between?.Invoke(detector) ?? detector;
            bool wasFiring = detector.IsFiring;
            detector.Add(Start + (long)(time * TimeSpan.TicksPerSecond), value);
            if (detector.IsFiring && !wasFiring)
            {
                incidents.Add(new(time, double.NaN, detector.Surprise));
            }
            else if (wasFiring && !detector.IsFiring)
            {
                incidents[^1] = incidents[^1] with { Cleared = time };
            }
        }

        return [.. incidents];
    }

    private sealed record Incident(double Fired, double Cleared, Surprise Why);
}
