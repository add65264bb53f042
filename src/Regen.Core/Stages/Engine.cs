using Regen.Input;
using Regen.State;
using Regen.Warmups;

namespace Regen;

/// <summary>
/// The stages that one series of numbers goes through, from the intake to the ledger. An estimator has one for its values, and one
/// for each series that it derives from them, such as the errors.
/// </summary>
internal sealed class Engine
{
    private readonly EstimatorOptions _options;
    private readonly string _series;

    public Engine(EstimatorOptions options, string series)
    {
        (_options, _series) = (options, series);
        Slot = new(options, Seeds.ForSeries(options.Seed, series));
        Gate = WarmupGate.For(options, Slot);
        Slot.Source = Intake = new(options, Gate ?? (IObservationSink)Slot);
    }

    public Intake Intake { get; }

    public WarmupGate? Gate { get; }

    public LedgerSlot Slot { get; }

    /// <summary>Asking for it unpacks it for good. To look without that, use the ledger of <see cref="Settled"/>.</summary>
    public EpochLedger Ledger => Slot.Open();

    /// <summary>When blocks are replayed: how many observations the stage that cut them had left out.</summary>
    public long ReplayedWarmup { get; set; }

    public long Seen => Intake.Seen + ReplayedWarmup;

    public DateTimeOffset? LatestTime => Intake.Counts.LatestTime is { } ticks ? new(ticks, TimeSpan.Zero) : null;

    /// <summary>From now on takes less memory, and more time for each value.</summary>
    public void Pack()
    {
        Slot.Pack();
        Intake.KeepBatchesShort();
    }

    /// <summary>This, once the values that wait in the intake have been passed on.</summary>
    public Engine Flushed()
    {
        Intake.Flush();
        return this;
    }

    /// <summary>
    /// This; or while some times or the warm-up are in doubt, a copy that has decided on them as if the input ended here.
    /// A packed engine is copied too, so that it stays packed.
    /// </summary>
    public Engine Settled()
    {
        Engine settled = this;
        if (Intake.InDoubt > 0 || Gate is { IsChoosing: true } || Slot.IsPacked)
        {
            settled = new(_options, _series) { ReplayedWarmup = ReplayedWarmup };
            StateCodec.Copy(Sync, settled.Sync);
        }

        settled.Intake.EndDoubt();
        settled.Flushed().Gate?.Choose();
        return settled;
    }

    /// <summary>Saves or restores the stages under the tags 2 to 4 and 40 of the present section.</summary>
    public void Sync(StateCodec state)
    {
        state.Sync(2, Flushed().Intake);
        state.Sync(3, Gate);
        Slot.Sync(state);
    }

    public IntervalEstimate[] Estimate(IReadOnlyList<Statistic> statistics, Scope scope)
    {
        Engine settled = Settled();
        IntakeCounts counts = settled.Intake.Counts;
        var series = new IntervalEstimate
        {
            Series = _series,
            Level = _options.Level,
            Observations = counts.Held is null ? 0 : 1,
            Seen = Seen,
            Warmup = settled.Gate?.LeftOut ?? ReplayedWarmup,
            Latest = counts.Held ?? settled.Ledger.Segmenter.Latest,
            Skipped = counts.Skipped,
            LateTimestamps = counts.LateTimestamps,
            FutureTimestamps = counts.FutureTimestamps,
            Time = settled.LatestTime,
        };
        IntervalEstimate[] results = settled.Ledger.Estimate(statistics, series, scope);
        for (int i = 0; i < results.Length; i++)
        {
            if (statistics[i].IsExact && counts.Held is { } held)
            {
                results[i] = WithHeldValue(results[i], statistics[i], held);
            }

            results[i] = UnseenRows.CountSkipped(results[i], Intake.Missing, _options.MaxMissing);
        }

        return results;
    }

    /// <summary>With time weights the latest value has no weight yet. It counts all the same in a count, a minimum or a maximum.</summary>
    private static IntervalEstimate WithHeldValue(IntervalEstimate result, Statistic statistic, double held)
    {
        double Including(double? others) => statistic.Kind switch
        {
            StatisticKind.Count => (others ?? 0) + 1,
            StatisticKind.Min => Math.Min(others ?? held, held),
            _ => Math.Max(others ?? held, held),
        };

        return result.AsExact(Including(result.Plain)) with { Overall = Including(result.Overall) };
    }
}
