using System.Runtime.CompilerServices;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>
/// Reads rows in bulk, straight from the text, for as long as the rows before them have settled all that there is to decide:
/// their key, decimal mark, unit and form of time. It leaves any other row to <see cref="RowReader"/>, and gives what that would.
/// </summary>
internal sealed class SettledRows(
    Format format, Columns cells, RowFilter filter, KeyColumns? keys, SignalColumns signals, ReadState state, bool isLive)
{
    private readonly CellMap _map = new(format.MappedWidth);
    private readonly bool _hasLiterals = format is JsonFormat;
    private int _count;
    private int _next;

    // The text that was mapped, and the offset in it that the map counts from.
    private TextBuffer? _text;
    private long _origin;

    /// <summary>Adds rows at hand to the batch, and stops before the first that needs judgement.</summary>
    public void Fill(TextBuffer text, MeasurementBatch batch)
    {
        while (batch.Count < MeasurementBatch.Capacity && (CarriesOn(text) || MapMore(text)))
        {
            var (first, start, before) = (_next, StartOf(_next), batch.Count);
            var last = Math.Min(_count, first + MeasurementBatch.Capacity - batch.Count);
            _next = Read(text.Unread, start, first, last, batch);
            text.Advance(StartOf(_next) - start, _next - first);
            state.Skips.Usable += batch.Count - before;
            state.Skips.Filtered += _next - first - (batch.Count - before);
            if (_next < last)
            {
                _next++;
                return;
            }
        }
    }

    private int StartOf(int record) => record == 0 ? 0 : _map.Ends[record - 1];

    /// <summary>Whether the text stands at the next record of the map, as it does once the row that was left has been read.</summary>
    private bool CarriesOn(TextBuffer text) => _next < _count && text == _text && text.Cursor.Offset == _origin + StartOf(_next);

    private bool MapMore(TextBuffer text)
    {
        (_text, _origin, _next) = (text, text.Cursor.Offset, 0);
        var isMidLineEnd = text.IsAfterReturn && text.Unread is [] or [(byte)'\n', ..];
        return (_count = isMidLineEnd ? 0 : format.Map(text, _map, _map.Ends.Length)) > 0;
    }

    /// <summary>Reads records of the map from the first, which starts the text, and returns the one that it stopped at.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Read(ReadOnlySpan<byte> text, int shift, int first, int last, MeasurementBatch batch)
    {
        var (values, times, width) = (state.Values, state.Times, _map.Width);
        var (valueCell, timeCell, stateCell) = (cells.Value, cells.Time, cells.State);
        var (filters, subtracts) = (!filter.IsEmpty, cells.Minus >= 0);
        var (readsValue, hasSignals) = (!cells.Options.OnlyCountsRows, !signals.IsEmpty);
        for (var record = first; record < last; record++)
        {
            var row = new MappedRow(text, _map.Cells.AsSpan(record * width, width), shift);
            if (filters && !filter.Keeps(row))
            {
                continue;
            }

            var (key, value, at, ticks) = (keys?.Find(row), 1.0, 0.0, 0L);
            if (subtracts)
            {
                value = Subtract(row);
            }
            else if (readsValue && !values.TryReadSettled(row[valueCell], _hasLiterals && row.IsBare(valueCell), out value))
            {
                return record;
            }

            if ((keys is not null && key is null) || double.IsNaN(value) || (stateCell >= 0 && double.IsNaN(at = StateOf(row))))
            {
                return record;
            }

            var weight = 1.0;
            if (hasSignals && !signals.TryReadSettledWeight(row, _hasLiterals, out weight))
            {
                return record;
            }

            if (timeCell >= 0)
            {
                if (!times.TryReadSettled(row[timeCell], isLive, out ticks))
                {
                    return record;
                }

                times.Accept(ticks);
            }

            batch.Add(value, key, ticks, at, weight, hasSignals ? signals.OutcomeOf(row) : RowOutcome.Success);
        }

        return last;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double Subtract(MappedRow row) =>
        state.Minus.TryReadSettled(row, _hasLiterals, state.Values, out var value) ? value : double.NaN;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double StateOf(MappedRow row) =>
        state.States.TryReadSettled(row[cells.State], _hasLiterals && row.IsBare(cells.State), out var value) ? value : double.NaN;
}
