namespace Regen.Connectors.Kafka;

/// <summary>How a run reads its records.</summary>
/// <param name="CreateReader">Makes the reader of one partition, or of merged ones, given the topic.</param>
/// <param name="Fingerprint">The choices that decide what is read, as "name=value" lines for a checkpoint to match.</param>
/// <param name="NeedsHeaders">Whether to copy out each record's headers, which takes time.</param>
internal sealed record RecordFormat(Func<string, RecordReader> CreateReader, string Fingerprint, bool NeedsHeaders = false)
{
    /// <summary>What to read of records that have fields, which a Schema Registry may have to decode; else null.</summary>
    public ReadOptions? Text { get; private init; }

    /// <summary>The tool's own formats.</summary>
    public static RecordFormat Of(ValueFormat format, ReadOptions options) => new(
        _ => format == ValueFormat.Text
            ? new TextRecordReader(options)
            : new BinaryNumberReader(format, new MissingTexts(options.Missing)),
        $"value-format={Names.Of(format)}\n{options.Fingerprint}")
    {
        Text = format == ValueFormat.Text ? options : null,
    };

    public RecordFormat Through(SchemaCatalog schemas) =>
        this with { CreateReader = topic => new RegistryRecordReader(Text!, schemas, topic) };
}
