using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Warns, once, when message keys name orders or users and not queues, so that no series ever gets enough values.</summary>
internal sealed class KeyChurn(RunLog log, TimeProvider clock)
{
    // A topic of many queues starts with new keys too, so a fast one is given longer than a slow or short one.
    private const int EnoughRecords = 2000;
    private const int FewestRecords = 50;
    private const double NearlyAll = 0.9;

    private static readonly TimeSpan EnoughTime = TimeSpan.FromMinutes(1);

    private readonly long _started = clock.GetTimestamp();
    private int _records;
    private int _newKeys;

    public bool IsSettled { get; private set; }

    /// <summary>Counts a record whose message key names its series.</summary>
    public void Add(bool isNew)
    {
        _records++;
        _newKeys += isNew ? 1 : 0;
        Judge(isLast: false);
    }

    public void Judge(bool isLast)
    {
        if (IsSettled || _records < FewestRecords || !(isLast || _records >= EnoughRecords || clock.GetElapsedTime(_started) >= EnoughTime))
        {
            return;
        }

        IsSettled = true;
        if (_newKeys >= NearlyAll * _records)
        {
            log.Warn(
                $"Nearly every message key is new ({Excerpt.Count(_newKeys)} in {Excerpt.Count(_records)} records), " +
                "and each is a series. " +
                "If the keys are ids, add KafkaOptions.MergePartitions, "
                    + "with KafkaOptions.NoKey for one series or KafkaSource.Key for one of each kind.");
        }
    }
}
