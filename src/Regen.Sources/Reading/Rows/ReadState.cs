namespace Regen.Connectors;

/// <summary>What has been learned and counted so far. It outlives a header, a file and, through a position, the process.</summary>
internal sealed class ReadState(ReadOptions options, Action<string> warn)
{
    public NumberColumn Values { get; } = new(options, readsTruth: options.Value is not null);

    public MinusColumn Minus { get; private set; } = new(options);

    public NumberColumn States { get; } = new(options);

    /// <summary>It is not saved: the next weights settle their decimal mark again.</summary>
    public NumberColumn Weights { get; } = new(options);

    public StatusDoubt Status { get; } = new();

    public TimeColumn Times { get; private set; } = new(options);

    public SkipLog Skips { get; } = new(options, warn);

    public SteadyUnits Units { get; } = new();

    /// <summary>Forgets how the last input wrote its numbers and times, but not the units of the values already handed out.</summary>
    public void StartOver()
    {
        Values.StartOver(options.DecimalMark);
        States.StartOver(options.DecimalMark);
        Weights.StartOver(options.DecimalMark);
        (Times, Minus) = (new TimeColumn(options), new MinusColumn(options));
    }

    public void Write(BinaryWriter writer)
    {
        Values.Write(writer);
        States.Write(writer);
        Times.Write(writer);
        Skips.Write(writer);
        Units.Write(writer);
        Minus.Write(writer);
        writer.Write(Skips.Unmatched);
    }

    public void Restore(BinaryReader reader, int version)
    {
        Values.Restore(reader);
        States.Restore(reader);
        Times.Restore(reader);
        Skips.Restore(reader);
        Units.Restore(reader);
        if (version >= 2)
        {
            Minus.Restore(reader);
            Skips.Unmatched = reader.ReadInt64();
        }
    }
}
