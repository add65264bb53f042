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
        string? Optional() => reader.ReadBoolean() ? reader.ReadString() : null;
        GroupMember member = groups.Join(series, reader.ReadString(), Optional(), Optional());
        member.Group.ReadPair(reader, member);
    }

    public void Write(StateWriter writer)
    {
        writer.Write(group.Name);
        foreach (string? text in (ReadOnlySpan<string?>)[side, run])
        {
            writer.Write(text is not null);
            if (text is not null)
            {
                writer.Write(text);
            }
        }

        group.WritePair(writer, this);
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
        else if (side is not null && !double.IsFinite(value))
        {
            group.AddMissing(side);
        }
    }

    public void Take(IntervalEstimate[] results)
    {
        Results = results;
        group.HasNews = true;
    }
}
