using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Turns the rows of one table into measurements.</summary>
internal sealed class RowReader
{
    /// <summary>A shorter input is read before the code that reads in bulk could be compiled.</summary>
    public const int LinesBeforeBulk = 2048;

    private readonly ReadOptions _options;
    private readonly ReadState _state;
    private readonly Notices _notices;
    private readonly Columns _cells;
    private readonly RowFilter _filter;
    private readonly LookAhead _ahead;
    private readonly KeyColumns? _keys;
    private readonly SignalColumns _signals;
    private readonly Row _row = new();
    private readonly SettledRows? _settled;

    /// <summary>Where a row has a unit that its value is not scaled by, or -1.</summary>
    private readonly int _steadyUnit;

    public RowReader(Format format, Columns columns, ReadOptions options, ReadState state, Notices notices, bool isLive)
    {
        (Format, Columns, _state, _notices) = (format, columns, state, notices);
        _options = options;
        var status = options is { IsGate: true, Errors: [] } ? state.Status.Bind(format.Names, columns.Value) : -1;
        var units = columns.Unit < 0 && !options.OnlyCountsRows ? ColumnNames.OfUnits(format.Names) : -1;
        var cells = format.Bind([.. columns.All, status, units]);
        (_cells, _steadyUnit) = (columns with { All = cells[..^2] }, cells[^1]);
        _signals = new SignalColumns(format, _cells, cells[^2], options, state);
        _filter = new RowFilter(options.Where, _cells.Conditions, format.Names);
        _ahead = new LookAhead(format, _filter, isLive);
        _keys = columns.Sorting.Length == 0 && !options.RowsAreRuns ? null : new KeyColumns(format, columns, _cells, options, notices);
        _settled = format.MappedWidth > 0 && _steadyUnit < 0 && !options.RowsAreRuns
            ? new SettledRows(format, _cells, _filter, _keys, _signals, state, isLive)
            : null;
        state.Values.Bind(
            _cells.Value, _cells.Unit, options.OnlyCountsRows ? null : options.Unit ?? format.UnitOf(columns.Value), format.UsualMark);
        state.States.Bind(_cells.State, -1, columns.State < 0 ? null : format.UnitOf(columns.State), format.UsualMark);
        state.Times.Bind(_cells.Time, _cells.Clock, columns.Time < 0 ? "" : format.Names[columns.Time], columns.Order);
        if (columns.Minus >= 0)
        {
            state.Minus.Bind(format, columns, _cells);
        }

        Batch = new MeasurementBatch(_keys is not null, columns.Time >= 0, columns.State >= 0, _signals.HasWeights, _signals.HasOutcomes);
        Batch.IsSteady = format is PrometheusFormat && columns.Time >= 0;
    }

    public Format Format { get; }

    public Columns Columns { get; }

    public MeasurementBatch Batch { get; }

    /// <summary>The value column's name.</summary>
    public string Name =>
        _options.OnlyCountsRows ? "rows"
        : Format.Names[Columns.Value] is { Length: > 0 } name ? name
        : Format.Names.Length == 1 ? "value" : $"column {Columns.Value + 1}";

    /// <summary>Whether reading stopped at the header of a table with other columns.</summary>
    public bool IsAtNewHeader { get; private set; }

    /// <summary>
    /// Waits for a row and fills the batch with those at hand; false if there are no more. A fault ends the batch before
    /// its row, and is thrown by the next call, so the rows before it are not lost.
    /// </summary>
    public bool Fill(TextBuffer text)
    {
        Batch.Clear();
        (IsAtNewHeader, _ahead.Text, text.Patience) = (false, text, Patience.Full);
        try
        {
            while (Batch.Count < MeasurementBatch.Capacity)
            {
                if (text.Lines >= LinesBeforeBulk)
                {
                    _settled?.Fill(text, Batch);
                }

                if (!Batch.IsEmpty && text.Patience != Patience.None)
                {
                    text.Patience = Patience.None;
                }

                if (Batch.Count == MeasurementBatch.Capacity || Format.Next(text, _row, _notices) != Step.Found || !Take(text))
                {
                    break;
                }
            }
        }
        catch (Exception e) when (e is InputException or OperationCanceledException && !Batch.IsEmpty)
        {
            // Met again by the next call.
        }

        return !Batch.IsEmpty;
    }

    /// <summary>Adds the row just read; false, and back at its start, if it belongs to another table.</summary>
    private bool Take(TextBuffer text)
    {
        IsAtNewHeader = _row.IsNewHeader;
        var taken = false;
        try
        {
            if (IsAtNewHeader)
            {
                return false;
            }

            if (_row.IsUnmatched)
            {
                _state.Skips.Unmatch(_row);
                Batch.AddStrays(1);
            }
            else if (_filter.Keeps(_row))
            {
                Add(_row);
            }
            else
            {
                _state.Skips.Filtered++;
            }

            return taken = true;
        }
        finally
        {
            if (!taken)
            {
                text.Cursor = _row.Start;
            }
        }
    }

    private void Add(Row row)
    {
        RowKey? key = null;
        try
        {
            if (row.Problem is null)
            {
                Add(row, key = _options.RowsAreRuns ? _keys!.ReadAsRun(row, _state.Skips.Rows + 1) : _keys?.Read(row));
                return;
            }
        }
        catch (InputException fault)
            when (_options.SkipsFaults && fault.RowProblem is not null && (_state.Skips.Usable > 0 || !fault.IsDoubt))
        {
            row.Problem = fault.RowProblem;
        }

        _state.Skips.Unreadable(row, -1, "", _ahead.IsLive);
        if (_keys is null || key is not null)
        {
            AddToBatch(double.NaN, key, _state.Times.Latest, 0, _signals.HasWeights ? double.NaN : 1, RowOutcome.Unknown);
        }
        else
        {
            Batch.AddStrays(1);
        }
    }

    private void Add(Row row, RowKey? key)
    {
        var skips = _state.Skips;
        var (state, ticks) = (0.0, 0L);
        var (kind, cell) = ReadValue(row, out var value);
        var expected = _cells.Minus >= 0 ? "a number or time like the one beside it" : "a number";
        if (kind == QuantityKind.Number && _cells.State >= 0)
        {
            (kind, cell, expected) = (_state.States.Read(row, _ahead, _notices, out state), _cells.State, "a number");
        }

        var weightKind = _signals.ReadWeight(row, _ahead, _notices, out var weight);
        if (kind == QuantityKind.Number && weightKind != QuantityKind.Number)
        {
            (kind, cell, expected) = (weightKind, _cells.Weight, "a weight");
        }

        if (_cells.Time >= 0 && !_state.Times.TryRead(row, _ahead, _notices, out ticks))
        {
            ticks = _state.Times.Latest;
            (kind, cell, expected) = kind == QuantityKind.Number
                ? (QuantityKind.Unreadable, _cells.Time, "a time")
                : (kind, cell, expected);
        }

        var outcome = _signals.OutcomeOf(row);
        if (kind == QuantityKind.Number)
        {
            if (_steadyUnit >= 0)
            {
                _state.Units.Check(row, _steadyUnit, key?.Series ?? "");
            }

            skips.Usable++;
        }
        else if (kind == QuantityKind.Missing || (outcome == RowOutcome.Error && cell == _cells.Value))
        {
            // A request that failed may have any word in place of its value.
            skips.Missing(row, cell);
        }
        else
        {
            skips.Unreadable(row, cell, expected, _ahead.IsLive);
        }

        AddToBatch(kind == QuantityKind.Number ? value : double.NaN, key, ticks, state, weight, outcome);
    }

    private (QuantityKind Kind, int Cell) ReadValue(Row row, out double value)
    {
        value = 1;
        return _options.OnlyCountsRows ? (QuantityKind.Number, -1)
            : _cells.Minus >= 0 ? _state.Minus.Read(row, _state.Values, _ahead, _notices, out value)
            : (_state.Values.Read(row, _ahead, _notices, out value), _cells.Value);
    }

    private void AddToBatch(double value, RowKey? key, long ticks, double state, double weight, RowOutcome outcome)
    {
        if (_options.CountsRows && _cells.Time >= 0 && ticks == 0 && double.IsNaN(value))
        {
            // No time has been read yet, so a rate could not place this row.
            Batch.AddStrays(1);
        }
        else
        {
            Batch.Add(value, key, ticks, state, weight, outcome);
        }
    }
}
