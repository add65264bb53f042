using System.Globalization;
using System.Text;

namespace Regen.Connectors.Kafka;

/// <summary>Whose state a checkpoint holds: one partition, as read by one group.</summary>
internal sealed record CheckpointOwner(string Group, string Topic, int Partition);

/// <summary>One attempt to write a checkpoint.</summary>
/// <param name="Offset">The next offset to read from the source partition.</param>
/// <param name="Id">Unique to the attempt, so that compaction never mixes the chunks of two writers.</param>
internal readonly record struct CheckpointWrite(long Offset, Guid Id);

/// <summary>The key of a chunk, as text: <c>regen/GROUP/TOPIC/PARTITION/OFFSET/ID/INDEX</c>, with the group percent-encoded.</summary>
internal readonly record struct ChunkKey(CheckpointOwner Owner, CheckpointWrite Write, int Index)
{
    public byte[] ToBytes() => Encoding.UTF8.GetBytes(FormattableString.Invariant(
        $"regen/{Uri.EscapeDataString(Owner.Group)}/{Owner.Topic}/{Owner.Partition}/{Write.Offset}/{Write.Id:N}/{Index}"));

    /// <summary>Null for a key that is not one of ours.</summary>
    public static ChunkKey? Parse(ReadOnlySpan<byte> key) =>
        Encoding.UTF8.GetString(key)
            .Split('/') is ["regen", var group, var topic, var partitionText, var offsetText, var idText, var indexText]
        && int.TryParse(partitionText, NumberStyles.None, CultureInfo.InvariantCulture, out var partition)
        && long.TryParse(offsetText, NumberStyles.None, CultureInfo.InvariantCulture, out var offset)
        && Guid.TryParseExact(idText, "N", out var id)
        && int.TryParse(indexText, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            ? new ChunkKey(new(Uri.UnescapeDataString(group), topic, partition), new(offset, id), index)
            : null;
}
