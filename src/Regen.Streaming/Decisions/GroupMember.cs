using Regen.State;

namespace Regen.Streaming;

/// <summary>A series as one side, or one run, of its <see cref="SeriesGroup"/>.</summary>
internal sealed class GroupMember(SeriesGroup group, Series series, string? side, string? run)
{
    private long _seen = series.Estimator.Seen;

    public SeriesGroup Group => group;

    public Series Series => series;

    public string? Side => side;

    public string? Run => run;

    /// <summary>The latest results, if there have been any. They belong to the thread that publishes.</summary>
    public IntervalEstimate[]? Results { get; private set; }

    public static void Read(StateReader reader, GroupSet groups, Series series)
    {
        GroupMember member = groups.Join(series, reader.ReadString(1) ?? "", reader.ReadString(2), reader.ReadString(3));
        member.Group.ReadPair(reader, 4, member);
    }

    public void Write(StateWriter writer)
    {
        writer.Write(1, group.Name);
        writer.Write(2, side);
        writer.Write(3, run);
        group.WritePair(writer, 4, this);
    }

    /// <summary>Called after each observation has been offered to the series.</summary>
    public void Added(double value)
    {
        RegenerativeEstimator estimator = series.Estimator;
        if (side is not null && estimator.Seen > _seen)
        {
            _seen = estimator.Seen;
            group.AddToPairs(side, value, estimator.LatestTime?.UtcTicks ?? 0);
        }
    }

    public void Take(IntervalEstimate[] results)
    {
        Results = results;
        group.HasNews = true;
    }
}
