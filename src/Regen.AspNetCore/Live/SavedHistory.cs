using Regen.AspNetCore.Charts;
using Regen.State;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>A chart's history as a checkpoint holds it.</summary>
/// <param name="Series">Whose history it is.</param>
/// <param name="Statistic">The name of its statistic.</param>
/// <param name="FreshAt">When a result last held new values, in seconds since 1970.</param>
/// <param name="Points">Oldest first; at least one.</param>
internal sealed record SavedHistory(SeriesIdentity Series, string Statistic, double FreshAt, List<IntervalPoint> Points)
{
    // A point is saved as eight numbers: its seconds, seen, estimate, lower, upper, lowest, highest, and 1 if doubtful plus 2 if firing.
    private const int NumbersInAPoint = 8;

    public static byte[] Write(IEnumerable<SavedHistory> histories)
    {
        var writer = new StateWriter();
        List<double> numbers = [];
        foreach (var history in histories)
        {
            numbers.Clear();
            foreach (var p in history.Points)
            {
                numbers.AddRange([p.Seconds, p.Seen, p.Estimate, p.Lower, p.Upper, p.Lowest, p.Highest]);
                numbers.Add((p.Doubtful ? 1 : 0) + (p.Firing ? 2 : 0));
            }

            using var section = writer.Open(1);
            writer.Write(1, history.Series.Name);
            writer.Write(2, history.Series.Topic);
            writer.Write(3, history.Series.Partition ?? -1);
            writer.Write(4, history.Statistic);
            writer.Write(5, history.FreshAt);
            writer.Sync(6, numbers);
        }

        return writer.Written.ToArray();
    }

    public static List<SavedHistory> Read(byte[] saved)
    {
        var reader = new StateReader(saved);
        List<SavedHistory> histories = [];
        for (var left = reader.CountOf(1); left > 0; left--)
        {
            using var section = reader.Open(1);
            var series = new SeriesIdentity(reader.ReadString(1) ?? "")
            {
                Topic = reader.ReadString(2),
                Partition = reader.ReadInt32(3) is >= 0 and var partition ? partition : null,
            };
            var (statistic, freshAt) = (reader.ReadString(4) ?? "", reader.ReadDouble(5));
            List<double> numbers = [];
            reader.Sync(6, numbers);
            histories.Add(new SavedHistory(series, statistic, freshAt, [.. numbers.Chunk(NumbersInAPoint).Select(PointOf)]));
        }

        return histories;
    }

    private static IntervalPoint PointOf(double[] n) =>
        new(n[0], (long)n[1], n[2], n[3], n[4], Doubtful: n[7] is 1 or 3, Firing: n[7] >= 2) { Lowest = n[5], Highest = n[6] };
}
