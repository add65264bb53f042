using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Settles which group a member joins. Settings that are shared with an application hold its <c>group.id</c>, and a member
/// of that group would take its partitions and commit past records that the application has not seen.
/// </summary>
internal static class GroupChoice
{
    public static void Settle(KafkaClients clients, IAdminClient admin, CancellationToken stop)
    {
        var profiles = clients.Profiles;
        if (profiles.InheritedGroup is { } inherited)
        {
            if (clients.Options.CheckpointTopic is { } topic && CheckpointTopic.HoldsGroup(topic, inherited, clients, admin, stop))
            {
                profiles.JoinInheritedGroup();
            }
            else
            {
                clients.Log.Warn(
                    $"The settings' group.id, '{inherited}', may be an application's, which would miss records if regen joined it. " +
                    "Its commits only say where to start. To join a group, name it with KafkaOptions.Group.");
            }
        }

        clients.Log.Note(
            $"Using the consumer group '{profiles.Group}'{(profiles.Commits ? "" : ", which is private and commits nothing")}.");
    }
}
