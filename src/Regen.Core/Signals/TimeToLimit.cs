namespace Regen.Signals;

/// <summary>Turns a result for the growth into one for the time until a limit is reached.</summary>
internal static class TimeToLimit
{
    public static IntervalEstimate Of(IntervalEstimate growth, Limit limit)
    {
        double? SecondsAt(double? speed) => (growth.Latest, speed) is ({ } value, { } known) ? limit.SecondsFrom(value, known) : null;
        static double? Finite(double? seconds) => seconds is { } known ? Numbers.Known(known) : null;

        (double? fastest, double? slowest) = limit.Direction > 0 ? (growth.Upper, growth.Lower) : (growth.Lower, growth.Upper);
        var times = new TimesToLimit(SecondsAt(growth.Plain), SecondsAt(fastest), SecondsAt(slowest));
        return growth with
        {
            Estimate = Finite(times.Likely),
            Plain = Finite(times.Likely),
            Overall = Finite(times.Likely),
            Lower = Finite(times.Soonest is { } soonest ? Math.Min(soonest, times.Likely ?? soonest) : null),
            Upper = Finite(times.Latest is { } latest ? Math.Max(latest, times.Likely ?? latest) : null),
            StandardError = null,
            AsymptoticVariance = null,
            SampleMean = null,
            Epoch = 1,
            Epochs = [],
            Evidence = growth.Evidence with { Times = times, OpenValue = null, EpochEndValue = null, Bulk = null },
        };
    }
}
