namespace Regen.Connectors;

/// <summary>What has been learned and counted so far. It outlives a header, a file and, through a position, the process.</summary>
internal sealed class ReadState(ReadOptions options, Action<string> warn)
{
    public NumberColumn Values { get; } = new(options.DecimalMark);

    public NumberColumn States { get; } = new(options.DecimalMark);

    public TimeColumn Times { get; private set; } = new(options);

    public SkipLog Skips { get; } = new(options, warn);

    public SteadyUnits Units { get; } = new();

    /// <summary>Forgets how the last input wrote its numbers and times, but not the units of the values already handed out.</summary>
    public void StartOver()
    {
        Values.StartOver(options.DecimalMark);
        States.StartOver(options.DecimalMark);
        Times = new TimeColumn(options);
    }

    public void Write(BinaryWriter writer)
    {
        Values.Write(writer);
        States.Write(writer);
        Times.Write(writer);
        Skips.Write(writer);
        Units.Write(writer);
    }

    public void Restore(BinaryReader reader)
    {
        Values.Restore(reader);
        States.Restore(reader);
        Times.Restore(reader);
        Skips.Restore(reader);
        Units.Restore(reader);
    }
}
