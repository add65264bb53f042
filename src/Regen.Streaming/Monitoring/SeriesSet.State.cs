using Regen.State;

namespace Regen.Streaming;

// Saving a set of series, and restoring it.
internal sealed partial class SeriesSet
{
    /// <param name="position">Where the input is to resume, in the caller's own layout.</param>
    /// <param name="source">Lines of <c>name=value</c> that, like the estimator's options, must match at a restore.</param>
    public byte[] Save(ReadOnlySpan<byte> position, string source = "")
    {
        byte[] resumeAt = position.ToArray();
        long now = Clock.GetTimestamp();
        return CheckpointFormat.Write(CheckpointKind.SeriesSet, Fingerprint(Options, source), writer =>
        {
            writer.Write(resumeAt);
            writer.Write(Options.Refresh.ToString());
            writer.Write(Refused);
            writer.Write(Count);
            foreach (Series series in All)
            {
                series.Write(writer, now);
            }
        });
    }

    /// <summary>
    /// Fills a new set from <see cref="Save"/>. Alerts, refresh and limits may differ from the saved set's. Every saved
    /// series is kept, even past a lower cap, and is published again at the first refresh.
    /// </summary>
    /// <exception cref="CheckpointException">The checkpoint is damaged, newer, or of other options or another source.</exception>
    /// <returns>The position that was saved.</returns>
    public byte[] Restore(ReadOnlyMemory<byte> checkpoint, string source = "") =>
        CheckpointFormat.Read(checkpoint, CheckpointKind.SeriesSet, Fingerprint(Options, source), Read);

    /// <summary>Hands some series, with all their state, to a set that has the same estimator options and none of their keys.</summary>
    public void MoveTo(SeriesSet other, Func<string, bool> hasKey)
    {
        List<Series> moved = [];
        foreach (Series series in All.Where(series => hasKey(series.Key) && other.Find(series.Key) is null))
        {
            var writer = new StateWriter();
            series.Write(writer, Clock.GetTimestamp());
            var reader = new StateReader(writer.Written) { Version = CheckpointFormat.Version, Options = new(Fingerprint(Options, "")) };
            moved.Add(other.Hold(Series.Read(reader, other, sameRefresh: true)));
            Forget(series);
        }

        other.WarnOfFreshStarts(moved);
    }

    private static string Fingerprint(MonitorOptions options, string source) =>
        options.Estimator.Fingerprint + GroupSet.Fingerprint(options) + source;

    private byte[] Read(StateReader reader)
    {
        byte[] position = reader.ReadBytes();
        bool sameRefresh = reader.ReadString() == Options.Refresh.ToString();
        Refused = reader.ReadInt64();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            Series series = Series.Read(reader, this, sameRefresh);
            Hold(Find(series.Key) is null ? series : throw CheckpointException.Damaged("it holds a series twice"));
        }

        WarnOfFreshStarts(_inOrder);
        return position;
    }

    private void WarnOfFreshStarts(IEnumerable<Series> restored)
    {
        if (string.Join(", ", restored.SelectMany(series => series.Estimator.StartedAfresh).Distinct()) is { Length: > 0 } afresh)
        {
            Log.Warn($"The checkpoint does not hold what {afresh} needs, so that starts from now. The other statistics carry on.");
        }
    }
}
