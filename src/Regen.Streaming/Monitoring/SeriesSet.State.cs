using Regen.Migration;
using Regen.State;

namespace Regen.Streaming;

// Saving a set of series, and restoring it.
internal sealed partial class SeriesSet
{
    private readonly Dictionary<string, byte[]> _unclaimedParts = [];

    /// <param name="position">Where the input is to resume, in the caller's own layout.</param>
    /// <param name="source">Lines of <c>name=value</c> that, like the estimator's options, must match at a restore.</param>
    public byte[] Save(ReadOnlySpan<byte> position, string source = "") => Snapshot(position, source).ToArray();

    /// <summary>Fixes what a checkpoint will hold. It is quick, and observations can be added again before that is written.</summary>
    /// <inheritdoc cref="Save" path="/param"/>
    public SetSnapshot Snapshot(ReadOnlySpan<byte> position, string source = "")
    {
        var writer = new StateWriter();
        writer.Write(1, position);
        writer.Write(2, Options.Refresh.ToString());
        writer.Write(3, Refused);
        writer.Sync(10, Ingest.Lost);
        WriteParts(writer);
        using (writer.Open(30))
        {
            Alerts.Write(writer);
        }

        var snapshot = new SetSnapshot(Fingerprint(Options, source), writer, [.. All]);

        // A value of one side also changes what the other sides save.
        return Groups is null ? snapshot : snapshot.EncodeAll();
    }

    /// <summary>
    /// Fills a new set from a checkpoint. Alerts, refresh and limits may differ from the saved set's. Every saved
    /// series is kept, even past a lower cap, and is published again at the first refresh.
    /// </summary>
    /// <exception cref="CheckpointException">The checkpoint is damaged, newer, or of other options or another source.</exception>
    /// <returns>The position that was saved.</returns>
    public byte[] Restore(Stream checkpoint, string source = "") =>
        Checkpoints.Read(checkpoint, CheckpointKind.SeriesSet, Options.Estimator, Fingerprint(Options, source), Read);

    /// <inheritdoc cref="Restore(Stream, string)"/>
    public byte[] Restore(ReadOnlyMemory<byte> checkpoint, string source = "")
    {
        using MemoryStream bytes = CheckpointReader.StreamOf(checkpoint);
        return Restore(bytes, source);
    }

    /// <summary>Hands some series, with all their state, to a set that has the same estimator options and none of their keys.</summary>
    public void MoveTo(SeriesSet other, Func<string, bool> hasKey)
    {
        List<Series> moved = [];
        foreach (Series series in All.Where(series => hasKey(series.Key) && other.Find(series.Key) is null))
        {
            var writer = new StateWriter();
            series.Write(writer);
            moved.Add(other.Hold(Series.Read(new(writer.Written), other, sameRefresh: true)));
            Forget(series);
        }

        HashSet<string> names = [.. moved.Select(series => series.Name)];
        IEnumerable<SeriesEvent> events = Alerts.Log.Take(fired => names.Contains(fired.Series)).SelectMany(incident => incident.Events);
        other.Alerts.Resume([.. events.Select(news => news with { IsRestored = true })], moved, hasMoved: true);
        other.WarnOfFreshStarts(moved);
    }

    private static string Fingerprint(MonitorOptions options, string source) =>
        options.Estimator.Fingerprint + GroupSet.Fingerprint(options) + source;

    private byte[] Read(Payload payload)
    {
        StateReader reader = payload.Except(SetSnapshot.SeriesTag);
        byte[] position = reader.ReadBytes(1);
        bool sameRefresh = reader.ReadString(2) == Options.Refresh.ToString();
        Refused = reader.ReadInt64(3);
        reader.Sync(10, Ingest.Lost);
        List<(long Place, Series Series)> saved = [];
        foreach (StateReader fields in payload.Each(SetSnapshot.SeriesTag))
        {
            using StateCodec.Section section = fields.Open(SetSnapshot.SeriesTag);
            saved.Add((fields.ReadInt64(SetSnapshot.PlaceTag), Series.Read(fields, this, sameRefresh)));
            if (saved.Count >= PackedFrom && MayPack)
            {
                saved[^1].Series.Estimator.Pack();
            }
        }

        foreach ((_, Series series) in saved.OrderBy(entry => entry.Place))
        {
            Hold(Find(series.Key) is null ? series : throw CheckpointException.Damaged("it holds a series twice"));
        }

        ReadParts(reader);
        using (reader.Open(30))
        {
            Alerts.Resume(Alerts.Read(reader), _inOrder);
        }

        WarnOfFreshStarts(_inOrder);
        return position;
    }

    /// <summary>Gives a sink that has joined since the restore what the checkpoint held for it.</summary>
    public void RestoreLate(ICheckpointPart part)
    {
        if (_unclaimedParts.Remove(part.Name, out byte[]? saved))
        {
            part.Restore(saved);
        }
    }

    /// <summary>Whether a series, now or in the past, belongs in this set's checkpoint.</summary>
    public bool Covers(SeriesIdentity series) => Topic is null || (series.Topic == Topic && series.Partition == Partition);

    private void WriteParts(StateWriter writer)
    {
        foreach (ICheckpointPart part in Parts)
        {
            using StateCodec.Section section = writer.Open(6);
            writer.Write(1, part.Name);
            writer.Write(2, part.Save(Covers));
        }
    }

    private void ReadParts(StateReader reader)
    {
        for (int left = reader.CountOf(6); left > 0; left--)
        {
            using StateCodec.Section section = reader.Open(6);
            (string name, byte[] saved) = (reader.ReadString(1) ?? "", reader.ReadBytes(2));
            if (Parts.FirstOrDefault(part => part.Name == name) is { } part)
            {
                part.Restore(saved);
            }
            else
            {
                _unclaimedParts[name] = saved;
            }
        }
    }

    private void WarnOfFreshStarts(IEnumerable<Series> restored)
    {
        if (string.Join(", ", restored.SelectMany(series => series.Estimator.StartedAfresh).Distinct()) is { Length: > 0 } afresh)
        {
            Log.Warn($"The checkpoint does not hold what {afresh} needs, so that starts from now. The other statistics carry on.");
        }
    }
}
