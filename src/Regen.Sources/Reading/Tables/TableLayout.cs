namespace Regen.Connectors;

/// <summary>All that was found out about a text table.</summary>
/// <param name="Splitter">How its lines are cut.</param>
/// <param name="Width">The usual number of cells in a row.</param>
/// <param name="Kinds">What each column mostly holds.</param>
/// <param name="Words">The header's cells as written; none if there is no header.</param>
/// <param name="Above">The outlines of the lines above the data.</param>
/// <param name="Units">The row of units under the header, if there is one.</param>
/// <param name="SummaryIsKey">Whether a label such as "total" is one of the rows' own keys.</param>
internal sealed record TableLayout(
    Splitter Splitter, int Width, CellKind[] Kinds, string[] Words, byte[][] Above, string[] Units, bool SummaryIsKey)
{
    /// <summary>The one finding that a row past the sample may still change.</summary>
    public bool SummaryIsKey { get; set; } = SummaryIsKey;

    /// <summary>Whether rows start with a name, rather than a number or a time.</summary>
    public bool StartsWithText => Kinds[0] is CellKind.Text or CellKind.Empty;

    /// <summary>A line without its digits and spaces, which is the same each time a tool prints its banner.</summary>
    public static byte[] Outline(ReadOnlySpan<byte> line)
    {
        var kept = new List<byte>();
        foreach (var b in CellText.Trim(line))
        {
            if (b > ' ' && !CellText.IsDigit(b))
            {
                kept.Add(b);
            }
        }

        return [.. kept];
    }

    public static TableLayout Read(BinaryReader reader) => new(
        new Splitter(reader.ReadByte(), (Joins)reader.ReadByte()),
        reader.ReadInt32(),
        Array.ConvertAll(reader.ReadBlob(), kind => (CellKind)kind),
        reader.ReadList(reader.ReadString),
        reader.ReadList(reader.ReadBlob),
        reader.ReadList(reader.ReadString),
        reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Splitter.Delimiter);
        writer.Write((byte)Splitter.Joins);
        writer.Write(Width);
        writer.WriteBlob(Array.ConvertAll(Kinds, kind => (byte)kind));
        writer.WriteList(Words, writer.Write);
        writer.WriteList(Above, writer.WriteBlob);
        writer.WriteList(Units, writer.Write);
        writer.Write(SummaryIsKey);
    }

    /// <summary>Whether the line repeats one from above the data.</summary>
    public bool WasAbove(ReadOnlySpan<byte> line)
    {
        var outline = Above.Length > 0 && line.Length <= 4096 ? Outline(line) : null;
        return outline is not null && Array.Exists(Above, above => above.AsSpan().SequenceEqual(outline));
    }

    /// <summary>Whether the row has numbers and times, or nothing, in the columns that hold them.</summary>
    public bool HasKnownKinds(Row row)
    {
        for (var i = 0; i < Math.Min(row.Count, Kinds.Length); i++)
        {
            if (Kinds[i] is CellKind.Number or CellKind.Time
                && CellKinds.Of(row[i]) is not (CellKind.Empty or CellKind.Missing) and var kind
                && kind != Kinds[i] && !Truth.TryParse(row[i], out _))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a row with more or fewer cells than usual still has its values in their columns.</summary>
    public bool Allows(Row row, int value)
    {
        var count = Math.Min(row.Count, Row.MaxCells);
        if (!HasKnownKinds(row))
        {
            return false;
        }

        if (count > Kinds.Length)
        {
            // Empty cells, or a last column of free text that holds the delimiter.
            var isEmpty = true;
            for (var i = Kinds.Length; i < count; i++)
            {
                isEmpty &= row[i].IsEmpty;
            }

            return (isEmpty && (Kinds[^1] != CellKind.Empty || row[Kinds.Length - 1].IsEmpty))
                || (Kinds[^1] is CellKind.Text or CellKind.Empty && CellKinds.Of(row[Kinds.Length - 1]) == CellKind.Text);
        }

        // Cells may be left off the end; but a line cut short may end in the middle of its value.
        var lacksNumbers = count < Width && Array.IndexOf(Kinds, CellKind.Number, count) >= 0;
        return value < count && (!lacksNumbers || (value < count - 1 && !Splitter.IsAligned));
    }
}
