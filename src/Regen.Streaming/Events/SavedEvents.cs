using Regen.State;

namespace Regen.Streaming;

/// <summary>Events in a checkpoint, each as a section under one tag.</summary>
internal static class SavedEvents
{
    public static void Write(StateWriter writer, int tag, IEnumerable<SeriesEvent> events)
    {
        foreach (SeriesEvent news in events)
        {
            using StateCodec.Section section = writer.Open(tag);
            _ = Synced(writer, news);
        }
    }

    public static List<SeriesEvent> Read(StateReader reader, int tag)
    {
        var blank = new SeriesEvent { Kind = SeriesEventKind.Fired, Id = "", Series = "", Reason = "" };
        List<SeriesEvent> events = [];
        for (int left = reader.CountOf(tag); left > 0; left--)
        {
            using StateCodec.Section section = reader.Open(tag);
            events.Add(Synced(reader, blank));
        }

        return events;
    }

    private static SeriesEvent Synced(StateCodec state, SeriesEvent news)
    {
        var labels = new Dictionary<string, string>();
        KeyValuePair<string, string>[] given = [.. news.Labels];
        for (int i = 0, count = state.CountOf(1, given.Length); i < count; i++)
        {
            using StateCodec.Section section = state.Open(1);
            (string name, string text) = state.IsReading ? new("", "") : given[i];
            labels[state.Synced(1, name)] = state.Synced(2, text);
        }

        (double? value, long? partition) = (news.Value, news.Partition);
        state.Sync(2, ref value);
        state.Sync(3, ref partition);
        return new SeriesEvent
        {
            Kind = state.Synced(4, news.Kind == SeriesEventKind.Cleared) ? SeriesEventKind.Cleared : SeriesEventKind.Fired,
            Id = state.Synced(5, news.Id),
            Series = state.Synced(6, news.Series),
            Rule = state.Synced(7, news.Rule),
            Time = Synced(state, 8, news.Time),
            Since = Synced(state, 9, news.Since),
            Seen = state.Synced(10, news.Seen),
            Unit = state.Synced(11, news.Unit),
            Reason = state.Synced(12, news.Reason),
            Topic = state.Synced(13, news.Topic),
            Labels = labels,
            Value = value,
            Partition = (int?)partition,
            IsRestored = true,
        };
    }

    private static DateTimeOffset? Synced(StateCodec state, int tag, DateTimeOffset? time)
    {
        long? ticks = time?.UtcTicks;
        state.Sync(tag, ref ticks);
        return ticks is { } known ? new DateTimeOffset(Math.Clamp(known, 0, DateTime.MaxValue.Ticks), TimeSpan.Zero) : null;
    }
}
