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

    /// <summary>How many cells <see cref="Map"/> finds in a record; 0 if it finds none. Known once the columns are bound.</summary>
    public int MappedWidth { get; protected set; }

    /// <summary>Whether each row has a line to itself.</summary>
    public virtual bool HasRowInEachLine => IsLines;

    /// <summary>Whether the timestamp of a line that is no row goes into the cursor, for the rows under it.</summary>
    public bool NotesStamps { get; set; }

    public static Format Read(BinaryReader reader, ReadOptions options)
    {
        var kind = reader.ReadByte();
        var names = reader.ReadList(reader.ReadString);
        return kind switch
        {
            TableFormat.Kind => TableFormat.Read(reader, names),
            JsonFormat.Kind => JsonFormat.Read(reader, names, options),
            PrometheusFormat.Kind => new PrometheusFormat(names, options),
            PairFormat.Kind or PairFormat.KindWithColons => new PairFormat(names, kind == PairFormat.KindWithColons),
            PatternFormat.Kind when options.Pattern is not null => new PatternFormat(new LinePattern(options.Pattern)),
            StampedFormat.Kind => new StampedFormat(Read(reader, options)),
            JsonListFormat.Kind => JsonListFormat.Read(reader, names, options),
            _ => throw new InvalidDataException(),
        };
    }

    /// <summary>The unit that the header gives a column.</summary>
    public virtual Unit? UnitOf(int column) => Unit.InName(Names[column]);

    /// <summary>The path that gives a row for each item of the list that holds this column; null if no list does.</summary>
    public virtual string? ListPathOf(int column) => null;

    /// <summary>Says which columns will be used, the value first and -1 for none, and learns the cell of a row that holds each.</summary>
    public abstract int[] Bind(int[] columns);

    /// <summary>Consumes the next record into the row.</summary>
    public abstract Step Next(TextBuffer text, Row row, Notices notices);

    /// <summary>
    /// Finds, without consuming them, the cells of up to so many records at hand, for as long as they need no judgement.
    /// They are the cells that <see cref="Next"/> would give. Returns how many records that is.
    /// </summary>
    public virtual int Map(TextBuffer text, CellMap map, int most) => 0;

    public abstract void Write(BinaryWriter writer);

    /// <summary>Consumes a line that is past the limit as a row with that problem; false if the line is within it.</summary>
    public static bool TookLongLine(TextBuffer text, Row row, int end, int next)
    {
        if (end <= text.MaxLineBytes)
        {
            return false;
        }

        row.Clear();
        row.Start = text.Cursor;
        row.Problem = text.Unread[0] == 0
            ? "a run of NUL bytes, as when a log is truncated under its writer"
            : TooLong("line", text.MaxLineBytes);
        text.Advance(next);
        return true;
    }

    public static string TooLong(string what, int limit) =>
        InputException.Problem(
            $"the {what} is longer than {Excerpt.Count(limit)} bytes", "If that is right, raise ReadOptions.MaxLineBytes.");

    /// <summary>Consumes a line that is no row.</summary>
    protected void PassOver(TextBuffer text, int end, int next)
    {
        if (NotesStamps && LineStamp.Find(Colours.Strip(text.Unread[..end])) is { IsEmpty: false } stamp)
        {
            text.Stamp = stamp.ToArray();
        }

        text.Advance(next);
    }

    protected void WriteStart(BinaryWriter writer, byte kind)
    {
        writer.Write(kind);
        writer.WriteList(Names, writer.Write);
    }
}
