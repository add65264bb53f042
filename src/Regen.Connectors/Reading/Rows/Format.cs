namespace Regen.Connectors;

/// <summary>A detected form of input, which cuts the text into rows. What it must remember between rows is in the cursor.</summary>
internal abstract class Format(string[] names)
{
    /// <summary>The columns' names; empty for one that has none.</summary>
    public string[] Names { get; } = names;

    /// <summary>The column that names the series when the user names none, or -1.</summary>
    public virtual int DefaultKey => -1;

    /// <summary>The labels that make up the default key of the row last read.</summary>
    public virtual IReadOnlyDictionary<string, string>? Labels => null;

    /// <summary>The usual decimal mark of such files, if they have one.</summary>
    public virtual DecimalMark UsualMark => DecimalMark.Point;

    /// <summary>Whether records are lines, and may be taken up again at any line end.</summary>
    public virtual bool IsLines => true;

    public static Format Read(BinaryReader reader, ReadOptions options)
    {
        var kind = reader.ReadByte();
        var names = reader.ReadList(reader.ReadString);
        return kind switch
        {
            TableFormat.Kind => TableFormat.Read(reader, names),
            JsonFormat.Kind => JsonFormat.Read(reader, names, options),
            PrometheusFormat.Kind => new PrometheusFormat(names, options),
            PairFormat.Kind => new PairFormat(names),
            _ => throw new InvalidDataException(),
        };
    }

    /// <summary>The unit that the header gives a column.</summary>
    public virtual Unit? UnitOf(int column) => Unit.InName(Names[column]);

    /// <summary>Says which columns will be used, the value first and -1 for none, and learns the cell of a row that holds each.</summary>
    public abstract int[] Bind(int[] columns);

    /// <summary>Consumes the next record into the row.</summary>
    public abstract Step Next(TextBuffer text, Row row, Notices notices);

    /// <summary>Consumes rows at hand for as long as they need no judgement, and gives their values: what <see cref="Next"/> would, faster.</summary>
    public virtual int ReadPlain(TextBuffer text, Span<double> values, bool fractions) => 0;

    public abstract void Write(BinaryWriter writer);

    protected void WriteStart(BinaryWriter writer, byte kind)
    {
        writer.Write(kind);
        writer.WriteList(Names, writer.Write);
    }
}
