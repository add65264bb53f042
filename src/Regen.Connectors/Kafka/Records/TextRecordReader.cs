using System.Diagnostics.CodeAnalysis;
using System.Text.Unicode;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Reads a number as text, or the fields of a record by their paths, with the options of a file.</summary>
internal class TextRecordReader : RecordReader
{
    private const int ValueCell = 0;

    private readonly ReadOptions _options;
    private readonly RecordNumbers _numbers;
    private readonly bool _isValueAlone;

    // A row has a cell for the value, and then for each of these. A cell that is not asked for is -1.
    private readonly List<string> _otherPaths = [];
    private readonly RowFilter _filter;
    private readonly ErrorFilter? _errors;
    private readonly RecordKeys _keys;
    private readonly int _weightCell;
    private readonly int _timeCell;
    private readonly (int Cell, Unit? Unit) _state;
    private readonly (int Cell, Unit? Unit) _minus;

    private string? _valuePath;
    private Unit? _unitInName;
    private RecordRows _rows;
    private RecordRows? _times;
    private bool _hasCheckedPaths;

    public TextRecordReader(ReadOptions options)
    {
        (_options, _numbers) = (options, new RecordNumbers(options));
        _filter = new RowFilter(options.Where, CellsOf(options.Where));
        _errors = options.Errors.Count > 0 ? new ErrorFilter(options.Errors, CellsOf(options.Errors)) : null;
        _weightCell = CellOf(options.Weight);
        _keys = new RecordKeys(options, CellOf);
        _timeCell = CellOf(options.Time);
        _state = (CellOf(options.CutOn), options.CutOn is null ? null : Unit.InName(options.CutOn));
        _minus = (CellOf(options.Minus), options.Minus is null ? null : Unit.InName(options.Minus));
        _isValueAlone = _otherPaths.Count == 0 && options is { Pattern: null, OnlyCountsRows: false }
            && RecordRows.IsWholeRecord(options.Value ?? "value");
        Bind(options.Value ?? (options.Pattern is { } pattern && new LinePattern(pattern).Names is [var only] ? only : null));
    }

    /// <summary>The path of the value. If none was given, the first JSON record with an evident one settles it.</summary>
    public override string Memo
    {
        get => _valuePath ?? "";
        set => Bind(_options.Value ?? (value.Length > 0 ? value : _valuePath));
    }

    public override bool UsesMessageKey => _keys.IsEmpty;

    public override bool HasOwnTime => _timeCell >= 0;

    public override string? UnitOfPlainNumbers => _unitInName?.Name;

    public override string DefaultSeries => _keys.NamesSeries ? "" : _options.OnlyCountsRows ? "rows" : _valuePath ?? "value";

    /// <summary>What is wrong with the options before any record is seen, if anything is.</summary>
    public static string? ProblemOf(ReadOptions options)
    {
        if (options.RowsAreRuns)
        {
            return $"A run for each row ({options.Run}) is for files. Name the field that tells the runs apart.";
        }

        if (options.Pattern is null)
        {
            return options.Value is null && PathsIn(options).Any(JsonLists.IsListPath) ? "A path with [] needs ReadOptions.Value." : null;
        }

        var pattern = new LinePattern(options.Pattern);
        var paths = PathsIn(options with { Value = options.Value ?? "value" }).Except([RecordRows.Timestamp]);
        return paths.FirstOrDefault(path => RecordRows.GroupOf(path, pattern) < 0) is not { } absent ? null
            : $"ReadOptions.Pattern has no group {Excerpt.Of(absent)}. Its groups are {string.Join(", ", pattern.Names)}" +
                (options.Value is null ? ": choose one with ReadOptions.Value." : ".");
    }

    /// <summary>Every field that the options name.</summary>
    public static IEnumerable<string> PathsIn(ReadOptions options) =>
        new TextRecordReader(options)._otherPaths.Append(options.Value).OfType<string>();

    public override long? TimeOf(ReadOnlySpan<byte> value, DateTimeOffset? timestamp)
    {
        _times ??= new RecordRows([_options.Time!], _options);
        return Decode(ref value) is null && _times.Load(CellText.Trim(value), timestamp) is null && _times.Next()
            && _numbers.Time(_times.Row[0], out var ticks) is null ? ticks : null;
    }

    public override void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading)
    {
        if (_isValueAlone && _numbers.TakesPlain && PlainNumber.TryParse(value, out var number))
        {
            reading.Observation = new(number);
            return;
        }

        var whole = value;
        var problem = Decode(ref value);
        var text = CellText.Trim(value);
        if (problem is null && _isValueAlone && !RecordRows.IsJson(text))
        {
            problem = _numbers.Number(RecordRows.Unquoted(text), isLiteral: false, null, out number, out reading.Unit);
            reading.Observation = new(number);
            problem = problem is null || Utf8.IsValid(value) ? problem : Binary(whole);
        }
        else if ((problem ??= _rows.Load(text, reading.Timestamp)) is null)
        {
            ReadFirstRow(text, ref reading);
        }

        if (problem is not null)
        {
            // With conditions, a record that cannot be read may well not have been wanted.
            reading.Refuse(problem, seriesUnknown: !_filter.IsEmpty);
        }
    }

    public override bool ReadNext(ref RecordReading reading)
    {
        if (!_rows.Next())
        {
            return false;
        }

        ReadRow(default, ref reading);
        return true;
    }

    /// <summary>Turns a record's value into text, or says why it cannot.</summary>
    protected virtual string? Decode(scoped ref ReadOnlySpan<byte> value)
    {
        var whole = value;
        var isFramed = SchemaRegistryFrame.SchemaId(value) is not null;
        value = isFramed ? value[SchemaRegistryFrame.Size..] : value;
        return value.Contains((byte)0) || (isFramed && CellText.Trim(value) is not [(byte)'{', .., (byte)'}']) ? Binary(whole) : null;
    }

    private static string Binary(ReadOnlySpan<byte> value)
    {
        var hint = value.Length == sizeof(double) ? ". If it is a Java double or long, say so with --value-format" : "";
        return (SchemaRegistryFrame.SchemaId(value) is { } id ? SchemaRegistryFrame.Problem(id) : "it is binary, not text") + hint;
    }

    private int CellOf(string? path)
    {
        if (path is not null && !_otherPaths.Contains(path))
        {
            _otherPaths.Add(path);
        }

        return path is null ? -1 : 1 + _otherPaths.IndexOf(path);
    }

    private int[] CellsOf(IReadOnlyList<string> conditions) => [.. conditions.Select(condition => CellOf(RowFilter.ColumnOf(condition)))];

    [MemberNotNull(nameof(_rows))]
    private void Bind(string? valuePath)
    {
        _valuePath = valuePath;
        _unitInName = _options.Unit ?? (valuePath is null ? null : Unit.InName(valuePath));
        _rows = new RecordRows([valuePath ?? "value", .. _otherPaths], _options);
    }

    private RecordFields FieldsOf(ReadOnlySpan<byte> json) => new(json, [.. _otherPaths, _valuePath ?? "value"], _options);

    private void ReadFirstRow(scoped ReadOnlySpan<byte> text, ref RecordReading reading)
    {
        // Only JSON can be asked what fields it has, and only by paths without lists.
        var json = _rows is { HasFields: true, HasLists: false } ? text : default;
        if (!_hasCheckedPaths && !json.IsEmpty)
        {
            (reading.Remark, _hasCheckedPaths) = (FieldsOf(json).Lacks(_otherPaths), true);
        }

        if (_rows.Next())
        {
            ReadRow(json, ref reading);
        }
        else
        {
            reading.Kind = RecordKind.Unwanted;
            reading.Remark ??= _rows.HasFields
                ? $"it has no item at {Excerpt.Of(Memo)}, and such records are passed over"
                : "it does not match ReadOptions.Pattern, and such records are passed over";
        }
    }

    private void ReadRow(scoped ReadOnlySpan<byte> json, ref RecordReading reading)
    {
        reading.HasMore = _rows.HasMore;
        if (!_filter.Keeps(_rows.Row))
        {
            reading.Kind = RecordKind.Unwanted;
            return;
        }

        var hasFields = !json.IsEmpty && !_options.OnlyCountsRows;
        if ((_valuePath is null && hasFields && !ChooseValue(json, ref reading)) || !_keys.TryRead(_rows.Row, ref reading))
        {
            return;
        }

        var fault = ReadCells(_rows.Row, ref reading);
        if (_rows.Row[ValueCell].IsEmpty && hasFields && FieldsOf(json).Lacks([Memo]) is { } absence)
        {
            (reading.Kind, reading.Problem) = (RecordKind.Absent, absence);
        }
        else if (fault is not null)
        {
            reading.Refuse(fault);
        }
    }

    private bool ChooseValue(scoped ReadOnlySpan<byte> json, ref RecordReading reading)
    {
        if (FieldsOf(json).EvidentValue(out var problem) is not { } path)
        {
            reading.Refuse(problem!, seriesUnknown: true);
            return false;
        }

        Memo = path;
        reading.Remark ??= path == "value" ? null : $"taking the field {Excerpt.Of(path)} as the value";
        return _rows.Load(json, reading.Timestamp) is null && _rows.Next();
    }

    /// <summary>Returns what is wrong, if anything is. A row without a value still has its time, its weight and its outcome.</summary>
    private string? ReadCells(Row row, ref RecordReading reading)
    {
        var (value, state, weight, ticks) = (1.0, 0.0, 1.0, 0L);
        var ofValue = _options.OnlyCountsRows ? null
            : _minus.Cell < 0 ? _numbers.Number(row, ValueCell, _unitInName, out value, out reading.Unit)
            : _numbers.Minus(row, (ValueCell, _unitInName), _minus, out value, out reading.Unit);
        var ofState = _state.Cell < 0 ? null : _numbers.Number(row, _state.Cell, _state.Unit, out state, out _);
        var ofTime = _timeCell < 0 ? null : _numbers.Time(row[_timeCell], out ticks);
        var ofWeight = _weightCell < 0 ? null : _numbers.Number(row, _weightCell, null, out weight, out _);
        ofWeight ??= weight < 0 ? $"{Excerpt.Of(row[_weightCell])} is negative" : null;
        reading.HasOutcome = true;
        reading.Observation = new(value)
        {
            State = _state.Cell < 0 ? null : state,
            Time = _timeCell < 0 || ofTime is not null ? null : new DateTimeOffset(ticks, TimeSpan.Zero),
            Weight = ofWeight is null && double.IsFinite(weight) ? weight : double.NaN,
            Outcome = _errors?.OutcomeOf(row) ?? RowOutcome.Success,
        };

        // A request that failed may have any word in place of its value.
        return double.IsNaN(value) ? (reading.Observation.IsError ? null : ofValue)
            : ofState is not null ? $"its state {ofState}"
            : ofWeight is not null ? $"its weight {ofWeight}"
            : ofTime;
    }
}
