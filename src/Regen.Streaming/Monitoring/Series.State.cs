using Regen.State;

namespace Regen.Streaming;

// A series' part of a checkpoint. Regen.Core/State/Format.md has the layout.
internal sealed partial class Series
{
    /// <param name="reader">Placed at what <see cref="Write"/> wrote.</param>
    /// <param name="set">The set that the series will join.</param>
    /// <param name="sameRefresh">Whether the saved refresh counters still apply.</param>
    public static Series Read(StateReader reader, SeriesSet set, bool sameRefresh)
    {
        string name = reader.ReadString();
        string? unit = reader.ReadBoolean() ? reader.ReadString() : null;
        var labels = new Dictionary<string, string>();
        for (int left = reader.Version >= 2 ? reader.ReadInt32() : 0; left > 0; left--)
        {
            labels[reader.ReadString()] = reader.ReadString();
        }

        long silentTicks = reader.ReadInt64();
        bool idle = reader.ReadBoolean();
        RefreshCounter counter = RefreshCounter.Read(reader);
        AlertState? alerts = AlertState.Read(reader, set.Rules);
        var series = new Series(set, RegenerativeEstimator.Read(reader, set.Options.Estimator))
        {
            Name = name,
            Unit = unit,
            Labels = labels.Count > 0 ? labels : LabelSet.None,
            _silentBeforeRestore = TimeSpan.FromTicks(silentTicks),
            _idle = idle,
            _alerts = alerts,
        };

        if (sameRefresh)
        {
            series._counter = counter;
        }

        if (reader.Version >= 2)
        {
            series.ColumnUnit = reader.ReadString() is { Length: > 0 } columnUnit ? columnUnit : null;
            SeriesDecisions.Read(reader, series.Decisions);
        }

        series.PlanNextCheck();
        return series.Headroom > 0 && silentTicks is >= 0 and < long.MaxValue / 2
            ? series
            : throw CheckpointException.Damaged("a series' counters are out of range");
    }

    public void Write(StateWriter writer, long now)
    {
        writer.Write(Key.Length > 0 ? "" : Name);
        writer.Write(Unit is not null);
        if (Unit is not null)
        {
            writer.Write(Unit);
        }

        writer.Write(Labels.Count);
        foreach ((string name, string value) in Labels)
        {
            writer.Write(name);
            writer.Write(value);
        }

        writer.Write(Math.Max(0, Silence(now).Ticks));
        writer.Write(IsIdle);
        _counter.Write(writer);
        AlertState.Write(writer, _alerts);
        Estimator.Write(writer);
        writer.Write(ColumnUnit ?? "");
        SeriesDecisions.Write(writer, Decisions);
    }
}
