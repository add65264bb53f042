using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Says why a lag is unknown: when that changes, and again each minute unless the group merely has no commit somewhere.</summary>
internal sealed class LagWarnings(RunLog log, RunHealth health)
{
    private const int Listed = 5;

    private readonly Dictionary<string, string?> _uncommitted = [];

    public void Report(List<GroupLag> groups)
    {
        var problems = new List<string>();
        foreach (var lag in groups)
        {
            var uncommitted = Where(lag, LagGap.NoCommit, "the group has no commit there. The total is partial");
            if (uncommitted is not null && uncommitted != _uncommitted.GetValueOrDefault(lag.Group))
            {
                log.WarnSometimes($"no commit {lag.Group}", () => uncommitted, first: 3);
            }

            _uncommitted[lag.Group] = uncommitted;
            (string Kind, string? Message)[] troubles =
            [
                ("no answer", Where(lag, LagGap.NoAnswer, "a broker is not answering. The total waits for it")),
                ("past the end", Where(lag, LagGap.PastTheEnd, "its commit is past the end of the log, " +
                    "which was truncated or created anew")),
                ("deleted", lag.HasLostItsTopics ? $"The group '{lag.Group}' has no lag, since all its topics have been deleted." : null),
                ("no topic", lag is { HasNoCommit: true, HasLostItsTopics: false }
                    ? $"The group '{lag.Group}' has committed in no topic that can be seen, so its lag is unknown. Check its name."
                    : null),
                ("not listed", lag.IsListed ? null : $"The lag of '{lag.Group}' is unknown: the brokers have not listed its partitions."),
            ];
            foreach (var (kind, message) in troubles.Where(trouble => trouble.Message is not null))
            {
                problems.Add(message!);
                log.WarnSometimes($"{kind} {lag.Group}", () => message!);
            }
        }

        health.Report(RunPart.Input, problems.FirstOrDefault());
    }

    private static string? Where(GroupLag lag, LagGap gap, string cause)
    {
        var places =
            lag.Partitions.Where(reading => reading.Gap == gap).Select(reading => PartitionCursor.Name(reading.Partition)).ToList();
        var more = places.Count > Listed ? $" and {places.Count - Listed} more" : "";
        return places.Count == 0
            ? null
            : $"The lag of '{lag.Group}' is unknown in {string.Join(", ", places.Take(Listed))}{more}: {cause}.";
    }
}
