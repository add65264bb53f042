namespace Regen.Streaming;

/// <summary>Adds an operator's item to its series.</summary>
internal delegate void AddItem<in T>(Ingest ingest, Series series, T item);

/// <summary>The general path: each item is put into its series under the lock.</summary>
internal sealed class ItemSink<T> : MonitorSink<T>
{
    private readonly Func<T, string>? _key;
    private readonly AddItem<T> _add;

    /// <param name="options">Valid options.</param>
    /// <param name="clock">The scheduler's clock.</param>
    /// <param name="observer">The subscriber.</param>
    /// <param name="key">Names an item's series; null if there is only one.</param>
    /// <param name="add">Puts an item into its series.</param>
    public ItemSink(
        MonitorOptions options, TimeProvider clock, IObserver<IntervalEstimate> observer, Func<T, string>? key, AddItem<T> add)
        : base(options, clock, observer)
    {
        _key = key;
        _add = add;
        if (key is null)
        {
            // An input that stays empty still gets a status.
            Set.Get(OnlySeries);
        }
    }

    public override void OnNext(T value)
    {
        if (Driver.IsStopped)
        {
            return;
        }

        try
        {
            string key = _key is null
                ? OnlySeries
                : _key(value) ?? throw new InvalidOperationException("The key selector returned null. Every item needs a key.");
            lock (Driver.Gate)
            {
                long refusedBefore = Set.Refused;
                if (Set.Ingest.Find(key) is { } series)
                {
                    _add(Set.Ingest, series, value);
                }
                else
                {
                    OperatorMeter.Refused.Add(Set.Refused - refusedBefore);
                }
            }
        }
        catch (Exception e) when (EndsRun(e))
        {
            Driver.End(e);
        }

        CompleteIfEnough();
    }
}
