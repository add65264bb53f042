using System.Runtime.CompilerServices;

namespace Regen.Connectors;

/// <summary>Reads what a row says besides its value: how many times it counts, and whether it is an error.</summary>
internal sealed class SignalColumns
{
    private readonly ReadState _state;
    private readonly ErrorFilter? _errors;
    private readonly int _weight;
    private readonly int _status;

    /// <param name="format">The input's form.</param>
    /// <param name="cells">The cell of a row that holds each part.</param>
    /// <param name="status">The cell of an evident status that no condition is about, or -1.</param>
    /// <param name="options">The conditions.</param>
    /// <param name="state">What has been learned so far.</param>
    public SignalColumns(Format format, Columns cells, int status, ReadOptions options, ReadState state)
    {
        (_state, _weight, _status) = (state, cells.Weight, status);
        _errors = options.Errors.Count > 0 ? new ErrorFilter(options.Errors, cells.Errors, format.Names) : null;
        state.Weights.Bind(_weight, -1, null, format.UsualMark);
    }

    public bool HasWeights => _weight >= 0;

    public bool HasOutcomes => _errors is not null;

    public bool IsEmpty => !HasWeights && !HasOutcomes && _status < 0;

    /// <summary>Whether the row failed. Call it once for each row that is taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowOutcome OutcomeOf<TRow>(TRow row)
        where TRow : ICells, allows ref struct
    {
        if (_status >= 0)
        {
            _state.Status.Add(row[_status]);
        }

        return _errors?.OutcomeOf(row) ?? RowOutcome.Success;
    }

    /// <summary>Reads a weight about which nothing is left to decide; false for any other.</summary>
    public bool TryReadSettledWeight(MappedRow row, bool hasLiterals, out double weight)
    {
        weight = 1;
        return !HasWeights || (_state.Weights.TryReadSettled(row[_weight], hasLiterals && row.IsBare(_weight), out weight) && weight >= 0);
    }

    /// <summary>Reads the weight, which is NaN if it is no number.</summary>
    /// <exception cref="InputException">It is negative.</exception>
    public QuantityKind ReadWeight(Row row, LookAhead ahead, Notices notices, out double weight)
    {
        weight = 1;
        var kind = HasWeights ? _state.Weights.Read(row, ahead, notices, out weight) : QuantityKind.Number;
        return weight < 0
            ? throw InputException.OfRow(
                row.Line, $"the weight {Excerpt.Of(row[_weight])} is negative", "A weight says how many times a row counts: 0 or more.")
            : kind;
    }
}
