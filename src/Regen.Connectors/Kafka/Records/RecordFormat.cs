namespace Regen.Connectors.Kafka;

/// <summary>How a run reads its records.</summary>
/// <param name="CreateReader">Makes the reader of one partition.</param>
/// <param name="Fingerprint">The choices that decide what is read, as "name=value" lines for a checkpoint to match.</param>
/// <param name="NeedsHeaders">Whether to copy out each record's headers, which takes time.</param>
internal sealed record RecordFormat(Func<RecordReader> CreateReader, string Fingerprint, bool NeedsHeaders = false)
{
    /// <summary>The tool's own formats.</summary>
    public static RecordFormat Of(ValueFormat format, ReadOptions options) => new(
        () => format == ValueFormat.Text ? new TextRecordReader(options) : new BinaryNumberReader(format),
        $"value-format={Names.Of(format)}\n{options.Fingerprint}");
}
