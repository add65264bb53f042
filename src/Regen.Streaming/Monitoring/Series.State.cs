using Regen.State;

namespace Regen.Streaming;

// A series' part of a checkpoint. Regen.Core/State/Format.md has the layout.
internal sealed partial class Series
{
    // The checkpoint that is being written, until it has this series.
    private SetSnapshot? _awaitedBy;
    private int _place;

    /// <param name="reader">Placed at what <see cref="Write"/> wrote.</param>
    /// <param name="set">The set that the series will join.</param>
    /// <param name="sameRefresh">Whether the saved refresh counters still apply.</param>
    public static Series Read(StateReader reader, SeriesSet set, bool sameRefresh)
    {
        var labels = new Dictionary<string, string>();
        for (int left = reader.CountOf(3); left > 0; left--)
        {
            using StateCodec.Section section = reader.Open(3);
            labels[reader.ReadString(1) ?? ""] = reader.ReadString(2) ?? "";
        }

        long silentTicks = reader.ReadInt64(4);
        var series = new Series(set, RegenerativeEstimator.Read(reader, 8, set.Options.Estimator))
        {
            Name = reader.ReadString(1) ?? "",
            Unit = reader.ReadString(2),
            Labels = labels.Count > 0 ? labels : LabelSet.None,
            _silentBeforeRestore = TimeSpan.FromTicks(silentTicks),
            _idle = reader.ReadBoolean(5),
        };

        if (sameRefresh)
        {
            reader.Sync(6, ref series._counter);
        }

        using (reader.Open(7))
        {
            series.Alerts?.Read(reader);
        }

        series.ColumnUnit = reader.ReadString(9) is { Length: > 0 } columnUnit ? columnUnit : null;
        using (reader.Open(10))
        {
            SeriesDecisions.Read(reader, series.Decisions);
        }

        series._changes.SkipUpTo(series.Estimator.Seen);
        series.SyncEvents(reader);
        series.PlanNextCheck();
        return series.Headroom > 0 && silentTicks is >= 0 and < long.MaxValue / 2
            ? series
            : throw CheckpointException.Damaged("a series' counters are out of range");
    }

    public void AwaitSave(SetSnapshot snapshot, int place)
    {
        SaveBeforeChange();
        (_awaitedBy, _place) = (snapshot, place);
    }

    /// <summary>Must be called, with the gate held, before anything that is saved changes.</summary>
    public void SaveBeforeChange()
    {
        if (_awaitedBy is { } snapshot)
        {
            _awaitedBy = null;
            snapshot.Encode(this, _place);
        }
    }

    /// <summary>Says that observations were lost here.</summary>
    public void DiscardOpenBlock()
    {
        SaveBeforeChange();
        Estimator.DiscardOpenBlock();
    }

    public void Write(StateWriter writer)
    {
        writer.Write(1, Key.Length > 0 ? null : Name);
        writer.Write(2, Unit);
        foreach ((string name, string value) in Labels)
        {
            using StateCodec.Section section = writer.Open(3);
            writer.Write(1, name);
            writer.Write(2, value);
        }

        writer.Write(4, Math.Max(0, Silence(_set.Clock.GetTimestamp()).Ticks));
        writer.Write(5, IsIdle);
        writer.Sync(6, ref _counter);
        using (writer.Open(7))
        {
            Alerts?.Write(writer);
        }

        Estimator.Write(writer, 8);
        writer.Write(9, ColumnUnit);
        SyncEvents(writer);
        using (writer.Open(10))
        {
            SeriesDecisions.Write(writer, Decisions);
        }
    }

    private void SyncEvents(StateCodec state)
    {
        state.Sync(30, ref _changes);
        state.Sync(31, ref _spacedRows);
    }
}
