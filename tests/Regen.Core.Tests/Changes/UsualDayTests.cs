using Regen.Changes;

namespace Regen.Tests.Changes;

/// <summary>What is learned from the means of hours.</summary>
public class UsualDayTests
{
    [Fact]
    public void Cycle_IsFoundInTwoDays_AndDespiteAnIncident()
    {
        Assert.True(DailyCycle.IsIn(HoursOf(2, Office), wasCyclic: false));
        Assert.True(DailyCycle.IsIn(HoursOf(7, hour => hour == 80 ? 1e6 : Office(hour)), wasCyclic: false));
    }

    [Fact]
    public void ConstantTrendOrStep_IsNoCycle() => Assert.All<Func<int, double>>(
        [_ => 5, hour => hour, hour => hour < 100 ? 1 : 9],
        level => Assert.False(DailyCycle.IsIn(HoursOf(8, level), wasCyclic: false)));

    [Fact]
    public void Cycle_HasNotAlwaysHeld_AfterAStepOrAnIncident()
    {
        Assert.True(DailyCycle.HasAlwaysHeld(HoursOf(3, Office)));
        Assert.False(DailyCycle.HasAlwaysHeld(HoursOf(3, hour => Office(hour) * (hour < 30 ? 1 : 3))));
        Assert.False(DailyCycle.HasAlwaysHeld(HoursOf(3, hour => hour == 3 ? 300 : Office(hour))));
    }

    [Fact]
    public void Shift_IsFoundInSixHours_ThoughAnEarlierDayHadAWorseIncident() =>
        Assert.Equal(240 + 5, ShiftAt(hour => Office(hour) * (hour >= 240 ? 5 : hour is >= 168 and < 173 ? 50 : 1)));

    [Fact]
    public void Weekend_AtHalfTheLoad_IsNoShift() => Assert.Null(ShiftAt(hour => Office(hour) * (hour / 24 % 7 is 3 or 4 ? 0.5 : 1)));

    [Fact]
    public void Expectation_AccountsForTheHoursOwnLevel_AndNoOther()
    {
        (Hours night, UsualDay usual, Change rise) = (HoursOf(3, Office), default, new(ChangeKind.Step, 1));
        usual.MeasureSwing(night);

        Assert.True(usual.Expect(night).Explains(rise, 110));
        Assert.False(usual.Expect(night).Explains(rise, 300));
        Assert.False(default(Expectation).Explains(rise, 0));
    }

    [Fact]
    public void Hours_AfterAGapOfYears_AreEmpty()
    {
        Hours hours = HoursOf(2, Office);
        hours.SkipTo(100_000);

        Assert.Equal((100_000, 100_000 - Hours.Kept), (hours.Count, hours.First));
        Assert.Empty(hours.SortedMeans(0, hours.Count));
    }

    private static double Office(int hour) => hour % 24 is >= 8 and < 18 ? 300 : 100;

    private static Hours HoursOf(int days, Func<int, double> level)
    {
        var hours = new Hours();
        Enumerable.Range(0, 24 * days).Select(level).ToList().ForEach(mean => hours.Add(new(mean, mean, mean)));
        return hours;
    }

    private static int? ShiftAt(Func<int, double> level)
    {
        (Hours hours, UsualDay usual) = (new(), default);
        for (int hour = 0; hour < 21 * 24; hour++)
        {
            hours.Add(new(level(hour), level(hour), level(hour)));
            if (usual.Add(hours, isCyclic: true))
            {
                return hour;
            }

            if (hour >= 47)
            {
                usual.MeasureSwing(hours);
            }
        }

        return null;
    }
}
