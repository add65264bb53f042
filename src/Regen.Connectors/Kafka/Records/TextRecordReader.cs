using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Unicode;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Reads a number as text, or fields of JSON by path, with the parsers that files use.</summary>
/// <remarks>A file's reader can sample ahead to settle its layout. Here each record stands alone, so what is in doubt is unreadable.</remarks>
internal class TextRecordReader : RecordReader
{
    private readonly ReadOptions _options;
    private readonly TimeParser _times;
    private readonly bool _needsJson;
    private readonly Row _row = new();

    // A row has a cell for each field with conditions, then for the key, time and state if they are named (else -1), and last for the value.
    private readonly List<string> _otherPaths = [];
    private readonly RowFilter _filter;
    private readonly int _keyCell;
    private readonly int _timeCell;
    private readonly int _stateCell;
    private readonly Unit? _stateUnit;

    private string? _valuePath;
    private Unit? _unitInName;
    private JsonFields _fields;
    private bool _hasCheckedPaths;

    public TextRecordReader(ReadOptions options)
    {
        var tested = options.Where.Select(condition => RowFilter.ColumnOf(condition).Trim()).ToList();
        _options = options;
        _times = new TimeParser(options.DateOrder, options.TimeUnit);
        _otherPaths.AddRange(tested.Distinct());
        _filter = new RowFilter(options.Where, [.. tested.Select(path => _otherPaths.IndexOf(path))]);
        (_keyCell, _timeCell, _stateCell) = (AddPath(options.Key), AddPath(options.Time), AddPath(options.CutOn));
        _stateUnit = options.CutOn is null ? null : Unit.InName(options.CutOn);
        _needsJson = options.Value is not (null or "value" or "1") || _otherPaths.Count > 0;
        Bind(options.Value);
    }

    /// <summary>The path of the value. If none was given, the first JSON record with an evident one settles it.</summary>
    public override string Memo
    {
        get => _valuePath ?? "";
        set => Bind(_options.Value ?? (value.Length > 0 ? value : null));
    }

    public override bool UsesMessageKey => _keyCell < 0;

    public override string? UnitOfPlainNumbers => _unitInName?.Name;

    public override string DefaultSeries => UsesMessageKey ? _valuePath ?? "value" : "";

    private int ValueCell => _otherPaths.Count;

    public override void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading)
    {
        if (!_needsJson && _options.DecimalMark != DecimalMark.Comma && PlainNumber.TryParse(value, out var number))
        {
            reading.Observation = new(number);
            return;
        }

        var schema = SchemaRegistryFrame.SchemaId(value);
        var payload = schema is null ? value : value[SchemaRegistryFrame.Size..];
        var text = CellText.Trim(payload);
        if (payload.Contains((byte)0) || (schema is not null && text is not [(byte)'{', .., (byte)'}']))
        {
            RefuseWhole(Binary(value, schema), ref reading);
        }
        else if (text is [(byte)'{' or (byte)'[', ..])
        {
            ReadJson(text, ref reading);
        }
        else if (_needsJson)
        {
            RefuseWhole($"{Excerpt.Of(text)} is not a JSON object, so it has no fields", ref reading);
        }
        else if (Number(text is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : text, isLiteral: false, null, out number, out reading.Unit) is { } problem)
        {
            reading.Refuse(Utf8.IsValid(value) ? problem : Binary(value, null));
        }
        else
        {
            reading.Observation = new(number);
        }
    }

    /// <summary>Every field that the options name.</summary>
    public static IEnumerable<string> PathsIn(ReadOptions options) =>
        new[] { options.Value, options.Key, options.Time, options.CutOn }.OfType<string>().Concat(options.Where.Select(RowFilter.ColumnOf));

    private static string Binary(ReadOnlySpan<byte> value, int? schema)
    {
        var hint = value.Length == sizeof(double) ? ". If it is a Java double or long, say so with --value-format" : "";
        return (schema is { } id ? SchemaRegistryFrame.Problem(id) : "it is binary, not text") + hint;
    }

    private int AddPath(string? path)
    {
        if (path is null)
        {
            return -1;
        }

        _otherPaths.Add(path);
        return _otherPaths.Count - 1;
    }

    private List<string> Paths() => _valuePath is null ? _otherPaths : [.. _otherPaths, _valuePath];

    [MemberNotNull(nameof(_fields))]
    private void Bind(string? valuePath)
    {
        _valuePath = valuePath;
        _unitInName = valuePath is null ? null : Unit.InName(valuePath);
        _fields = new JsonFields(Paths(), _options.MaxJsonDepth);
    }

    private RecordFields FieldsOf(ReadOnlySpan<byte> json) => new(json, Paths(), _options);

    // With conditions, a record that cannot be read may well not have been wanted.
    protected void RefuseWhole(string problem, ref RecordReading reading) => reading.Refuse(problem, seriesUnknown: !_filter.IsEmpty);

    private void ReadJson(ReadOnlySpan<byte> json, ref RecordReading reading)
    {
        if (!_fields.TryRead(json, _row, out var problem))
        {
            RefuseWhole(problem!, ref reading);
            return;
        }

        if (!_hasCheckedPaths)
        {
            (reading.Remark, _hasCheckedPaths) = (FieldsOf(json).Lacks(_otherPaths), true);
        }

        if (!_filter.Keeps(_row))
        {
            reading.Kind = RecordKind.Unwanted;
            return;
        }

        if (_valuePath is null && !ChooseValue(json, ref reading))
        {
            return;
        }

        if (!UsesMessageKey)
        {
            var key = _row[_keyCell];
            reading.Key = Ascii.IsValid(key) ? key : Encoding.UTF8.GetBytes(CellText.Decode(key));
            reading.HasKey = true;
        }

        if (_row[ValueCell].IsEmpty && FieldsOf(json).Lacks([Memo]) is { } absence)
        {
            (reading.Kind, reading.Problem) = (RecordKind.Absent, absence);
        }
        else if (ReadCells(ref reading) is { } fault)
        {
            reading.Refuse(fault);
        }
    }

    private bool ChooseValue(ReadOnlySpan<byte> json, ref RecordReading reading)
    {
        if (FieldsOf(json).EvidentValue(out var problem) is not { } path)
        {
            reading.Refuse(problem!, seriesUnknown: true);
            return false;
        }

        Memo = path;
        reading.Remark ??= path == "value" ? null : $"taking the field {Excerpt.Of(path)} as the value";
        return _fields.TryRead(json, _row, out _);
    }

    /// <summary>Returns what is wrong, if anything is.</summary>
    private string? ReadCells(ref RecordReading reading)
    {
        var problem = Number(_row[ValueCell], _row.IsLiteral(ValueCell), _unitInName, out var value, out reading.Unit);
        reading.Observation = new(value);
        if (double.IsNaN(value))
        {
            return problem;
        }

        if (_stateCell >= 0)
        {
            if (Number(_row[_stateCell], _row.IsLiteral(_stateCell), _stateUnit, out var state, out _) is { } fault)
            {
                return $"its state {fault}";
            }

            reading.Observation = reading.Observation with { State = state };
        }

        if (_timeCell >= 0)
        {
            var kind = _times.Parse(_row[_timeCell], out var ticks);
            if (kind != TimeKind.Time)
            {
                var fault = kind == TimeKind.Ambiguous ? "has an unclear order of day and month. Settle it with --date-order" : "is not a date and time";
                return $"its time {Excerpt.Of(_row[_timeCell])} {fault}";
            }

            reading.Observation = reading.Observation with { Time = new DateTimeOffset(ticks, TimeSpan.Zero) };
        }

        return null;
    }

    /// <summary>Gives NaN for a value that is missing or unreadable, and for the latter returns what is wrong.</summary>
    private string? Number(ReadOnlySpan<byte> text, bool isLiteral, Unit? preferred, out double number, out string? unit)
    {
        unit = null;
        if (isLiteral && PlainNumber.TryParse(text, out number))
        {
            return null;
        }

        var quantity = Quantity.Parse(text, isLiteral ? DecimalMark.Point : _options.DecimalMark);
        if (quantity.Kind == QuantityKind.Unreadable || quantity.Unit is { IsKnown: false })
        {
            // An unknown word after a number is more likely damage than a unit, and would become the unit of its series.
            quantity = Quantity.ParseClock(text);
        }

        number = quantity.Kind == QuantityKind.Number ? quantity.Scaled : double.NaN;
        unit = quantity.Unit?.Base is { Length: > 0 } name ? name : null;
        if (preferred is not null && preferred.Base == unit && quantity.Kind == QuantityKind.Number)
        {
            (number, unit) = (quantity.Unit!.In(preferred, quantity.Number), preferred.Name);
        }

        return quantity.Kind switch
        {
            QuantityKind.Number or QuantityKind.Missing => null,
            QuantityKind.Ambiguous => $"{Excerpt.Of(text)} may have a decimal comma or a thousands comma. Settle it with --decimal-mark",
            _ => $"{Excerpt.Of(text)} is not a number",
        };
    }
}
