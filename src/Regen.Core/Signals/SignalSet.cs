using Regen.State;

namespace Regen.Signals;

/// <summary>The derived series that an estimator's statistics need.</summary>
internal sealed class SignalSet
{
    // The tags in the estimator's section of a checkpoint.
    private const int ErrorsTag = 10;
    private const int RateTag = 11;
    private const int GrowthTag = 12;

    private readonly (int Tag, Signal Signal)[] _signals;
    private readonly bool _needsTime;

    public SignalSet(EstimatorOptions options, string series)
    {
        _needsTime = options.NeedsTime;
        _signals = [.. options.Statistics.Where(statistic => statistic.IsSignal).Select(TagOf).Distinct().Select(tag => (tag, Make(tag)))];

        Signal Make(int tag) => tag switch
        {
            ErrorsTag => new ErrorSignal(options, series),
            RateTag => new RateSignal(options, series),
            _ => new GrowthSignal(options, series),
        };
    }

    /// <summary>Whether saved state holds the series that a statistic needs.</summary>
    public static bool IsSaved(StateReader reader, Statistic statistic) => reader.Has(TagOf(statistic), false);

    public Signal For(Statistic statistic) => Array.Find(_signals, entry => entry.Tag == TagOf(statistic)).Signal;

    /// <summary>Throws for a usable observation that lacks its time, before anything has taken it.</summary>
    public void Check(in Observation observation)
    {
        if (_needsTime && observation.Time is null && double.IsFinite(observation.Value))
        {
            throw new InvalidOperationException(
                "Rate, growth and time-to, time weights, and a window or warm-up by duration need observations that have a Time.");
        }
    }

    public void Add(in Observation observation)
    {
        foreach ((_, Signal signal) in _signals)
        {
            signal.Add(observation);
        }
    }

    public void DiscardOpenBlock()
    {
        foreach ((_, Signal signal) in _signals)
        {
            signal.DiscardOpenBlock();
        }
    }

    public void Pack() => Array.ForEach(_signals, entry => entry.Signal.Pack());

    public void Sync(StateCodec state)
    {
        foreach ((int tag, Signal signal) in _signals)
        {
            state.Sync(tag, signal);
        }
    }

    private static int TagOf(Statistic statistic) => statistic.Kind switch
    {
        StatisticKind.Errors => ErrorsTag,
        StatisticKind.Rate => RateTag,
        _ => GrowthTag,
    };
}
