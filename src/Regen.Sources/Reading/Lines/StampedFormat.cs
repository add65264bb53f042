namespace Regen.Connectors;

/// <summary>
/// Another format with one more column: the timestamp of a row's line, or else of the latest line above it that was no row.
/// </summary>
internal sealed class StampedFormat : Format
{
    public const byte Kind = 6;
    public const string Name = "timestamp";

    private readonly Format _inner;
    private int _cell;

    public StampedFormat(Format inner)
        : base([.. inner.Names, Name]) => (_inner, inner.NotesStamps) = (inner, true);

    public override DecimalMark UsualMark => _inner.UsualMark;

    /// <summary>The sample again, with its timestamps; null if it has none to speak of.</summary>
    /// <param name="sample">Rows without a column of times.</param>
    /// <param name="value">Their value column.</param>
    /// <param name="lines">The lines that they were found in.</param>
    /// <param name="text">The text, which is left anywhere.</param>
    public static Sample? TryAdd(Sample sample, int value, TableLines? lines, TextBuffer text)
    {
        if (!sample.Format.HasRowInEachLine)
        {
            return null;
        }

        var above = lines?.Lines.FindLast(line => line.Start.Offset < sample.Start.Offset && !LineStamp.Find(line.Text).IsEmpty);
        text.Cursor = sample.Start with { Stamp = above is null ? null : LineStamp.Find(above.Text).ToArray() };
        var stamped = Sample.Take(new StampedFormat(sample.Format), value, text, sample.Rows.Count, out _);
        var stamps = stamped.Rows.ConvertAll(row => CellText.Decode(row[^1])).FindAll(stamp => stamp.Length > 0);

        // One time above all the rows is part of a title.
        var isTitle = stamped.Start.Stamp is { } first && stamps.TrueForAll(stamp => stamp == CellText.Decode(first));
        sample.Format.NotesStamps = 2 * stamps.Count > stamped.Rows.Count && !isTitle;
        return sample.Format.NotesStamps ? sample with { Format = stamped.Format, Start = stamped.Start, Rows = stamped.Rows } : null;
    }

    public override Unit? UnitOf(int column) => column < _inner.Names.Length ? _inner.UnitOf(column) : null;

    public override int[] Bind(int[] columns)
    {
        var ours = _inner.Names.Length;
        var cells = _inner.Bind(Array.ConvertAll(columns, column => column == ours ? -1 : column));
        _cell = cells.Max() + 1;
        return [.. cells.Select((cell, part) => columns[part] == ours ? _cell : cell)];
    }

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        var step = _inner.Next(text, row, notices);
        if (step == Step.Found && row.IsSound)
        {
            while (row.Count <= _cell)
            {
                row.Add(default);
            }

            row.Set(_cell, LineStamp.Find(Colours.Strip(text.Since(row.Start))) is { IsEmpty: false } own ? own : text.Stamp);
        }

        return step;
    }

    public override void Write(BinaryWriter writer)
    {
        WriteStart(writer, Kind);
        _inner.Write(writer);
    }
}
