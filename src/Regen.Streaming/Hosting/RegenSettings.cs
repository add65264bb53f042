namespace Regen.Streaming;

/// <summary>What a host was asked to monitor, from code or from configuration.</summary>
internal sealed record RegenSettings(
    MonitorOptions Monitor, IReadOnlyList<InstrumentSource> Instruments, int Capacity = PipelineOptions.DefaultCapacity)
{
    public NotificationOptions Notifications { get; init; } = new();

    /// <summary>Adds up the calls of <c>AddRegen</c>: first those that gave whole settings, and then those that change them.</summary>
    /// <exception cref="ArgumentException">The sum is not valid.</exception>
    public static RegenSettings Sum(IEnumerable<RegenSettings> given, IEnumerable<Action<RegenOptions>> changes)
    {
        RegenSettings sum = given.DefaultIfEmpty(new(new MonitorOptions(), [])).Aggregate((earlier, later) => earlier.Plus(later));
        var options = new RegenOptions { Monitor = sum.Monitor, Capacity = sum.Capacity, Notifications = sum.Notifications };
        foreach (InstrumentSource instrument in sum.Instruments)
        {
            options.Instruments.Add(instrument);
        }

        foreach (Action<RegenOptions> change in changes)
        {
            change(options);
        }

        ValidateEach(options.Monitor, options.Instruments);
        List<InstrumentSource> distinct = [];
        distinct.AddRange(options.Instruments.Where(source => !distinct.Exists(source.IsSameAs)));
        return new RegenSettings(options.Monitor, distinct, options.Capacity) { Notifications = options.Notifications }.Validated();
    }

    /// <exception cref="ArgumentException">An option or an instrument is not valid, or two instruments do not go together.</exception>
    public RegenSettings Validated()
    {
        ValidateEach(Monitor, Instruments);
        new PipelineOptions { Capacity = Capacity }.Validate();
        foreach (IGrouping<string, InstrumentSource> sameName in Instruments.GroupBy(source => source.SeriesName))
        {
            // Two sources that can give the same key would put each measurement into its series twice.
            if (sameName.CountBy(source => (source.Meter, string.Join('\n', source.Tags))).Any(group => group.Value > 1))
            {
                throw new ArgumentException(
                    $"The instrument '{sameName.Key}' is listed twice with the same tags. Give one of them a Series name.");
            }

            if (!sameName.All(sameName.First().HasOptionsOf))
            {
                throw InstrumentSource.Clash(sameName.Key);
            }
        }

        return this;
    }

    private static void ValidateEach(MonitorOptions options, IEnumerable<InstrumentSource> instruments)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        foreach (InstrumentSource instrument in instruments)
        {
            ArgumentNullException.ThrowIfNull(instrument, nameof(instruments));
            instrument.Validate(options);
        }
    }

    /// <summary>
    /// Instruments, statistics, rules and receivers are joined. The other options are those of the last call that set any.
    /// </summary>
    private RegenSettings Plus(RegenSettings later)
    {
        MonitorOptions a = Monitor, b = later.Monitor, defaults = new();
        MonitorOptions rest = WithListsOf(b, defaults) == defaults ? a : b;
        MonitorOptions lists = defaults with
        {
            Estimator = defaults.Estimator with { Statistics = [.. a.Estimator.Statistics.Union(b.Estimator.Statistics)] },
            Alerts = [.. a.Alerts.Union(b.Alerts)],
            Requirements = [.. a.Requirements.Union(b.Requirements)],
        };
        int capacity = later.Capacity == PipelineOptions.DefaultCapacity ? Capacity : later.Capacity;
        return new(WithListsOf(rest, lists), [.. Instruments, .. later.Instruments], capacity)
        {
            Notifications = Notifications.Plus(later.Notifications),
        };
    }

    private static MonitorOptions WithListsOf(MonitorOptions options, MonitorOptions other) => options with
    {
        Estimator = options.Estimator with { Statistics = other.Estimator.Statistics },
        Alerts = other.Alerts,
        Requirements = other.Requirements,
    };
}
