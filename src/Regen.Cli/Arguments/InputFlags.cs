using System.CommandLine;
using Regen.Connectors;

namespace Regen.Cli.Arguments;

/// <summary>The file argument, and the flags that make up <see cref="ReadOptions"/>.</summary>
/// <param name="live">Whether the command is <c>watch</c>, which can follow a file.</param>
internal sealed class InputFlags(bool live)
{
    public const string ErrorsFlag = "--errors";

    private readonly Argument<string> _file = new("file") { HelpName = "[FILE]", Arity = ArgumentArity.ZeroOrOne };

    private readonly Option<string> _value = Flag.Text("--value", "COLUMN",
        "The measurements. A column is a name, a number from 1, or a dotted JSON path. Default: the only numeric column, "
        + "or the one named value.");

    private readonly Option<string[]> _key = Flag.Repeated("--key", "COLUMN",
        "Keep a separate series for each text in this column, such as a host or a queue. Repeat it for each combination.");

    private readonly Option<string> _pattern = Flag.Text("--pattern", "REGEX",
        @"Read each line that matches as a row, and each named group as a column: 'took (?<ms>\d+)'.");

    private readonly Option<string> _minus = Flag.Text(
        "--minus", "COLUMN", "Take this column from the value: numbers, or times, which give seconds.");
    private readonly Option<string[]> _missing = Flag.Repeated(
        "--missing", "TEXT", "One more spelling of a missing value, such as -1. Repeatable.");
    private readonly Option<string> _time = Flag.Text(
        "--time", "COLUMN", "The timestamps. Default: the evident time column, where time is needed.");
    private readonly Option<string> _cutOn = Flag.Text("--cut-on", "COLUMN", "The state that --atom refers to, if that is not the value.");
    private readonly Option<string[]> _where = Flag.Repeated("--where", "CONDITION",
        "Keep only the rows that match, as in queue=mail, 'status<400' or 'route!~^/health'. Repeatable.");
    private readonly Option<string[]> _errors = Flag.Repeated(ErrorsFlag, "CONDITION",
        "Count the rows that match as errors, as in 'status>=500', and estimate their share. Repeatable.");
    private readonly Option<bool> _strict = Flag.Switch(
        "--strict", "Stop at the first unreadable value, instead of skipping and counting it.");
    private readonly Option<bool> _follow = Flag.Switch("--follow", "Keep reading FILE as it grows, through truncation and rotation.");

    private readonly Option<string> _delimiter = Flag.Text("--delimiter", "NAME", "comma, semicolon, tab, bar, space or none.");
    private readonly Option<string> _header = Flag.Text("--header", "yes|no", "Whether the first line holds column names.");
    private readonly Option<string> _decimalMark = Flag.Text("--decimal-mark", "NAME", "point (1,234.5) or comma (1.234,5).");
    private readonly Option<string> _dateOrder = Flag.Text("--date-order", "NAME", "dmy or mdy, for dates such as 03/04/2025.");
    private readonly Option<string> _timeUnit = Flag.Text(
        "--time-unit", "NAME", "What a numeric time counts: s, ms, us, ns or spreadsheet (days).");
    private readonly Option<string> _rowOrder = Flag.Text("--row-order", "NAME", "oldest-first or newest-first.");
    private readonly Option<string> _encoding = Flag.Text("--encoding", "NAME", "A text encoding, such as windows-1251 or shift_jis.");

    private readonly Option<string> _maxLineBytes = Flag.Text("--max-line-bytes", "N", "The longest line or message. Default 1048576.");
    private readonly Option<string> _maxJsonDepth = Flag.Text("--max-json-depth", "N", "The deepest nesting of JSON. Default 64.");
    private readonly Option<string> _maxKeyBytes = Flag.Text("--max-key-bytes", "N", "The longest key. Default 1024.");

    /// <summary>The flags that only a file or a pipe has a use for.</summary>
    public Option[] OfFilesOnly => [_follow, _delimiter, _header, _rowOrder, _encoding];

    /// <summary>The flags that name a column or a field.</summary>
    public Option[] OfFields => [_pattern, _value, _minus, _key, _time, _cutOn, _where, _errors];

    public void AddBasicsTo(ToolCommand command)
    {
        command.Arguments.Add(_file);
        Option[] flags = [_value, _minus, _key, _time, _cutOn, _where, _errors, _missing, _pattern, _strict];
        command.AddGroup("What to read", live ? [.. flags, _follow] : flags);
    }

    public void AddAdvancedTo(ToolCommand command)
    {
        command.AddGroup("Input layout (found from the data; an error names the flag when one is needed)",
            _delimiter, _header, _decimalMark, _dateOrder, _timeUnit, _rowOrder, _encoding);
        command.AddGroup(MonitorFlags.Limits, _maxLineBytes, _maxJsonDepth, _maxKeyBytes);
    }

    /// <summary>The FILE argument as it was given, if it was.</summary>
    public string? File(ParseResult parsed) => parsed.GetResult(_file) is { Tokens: [var name] } ? name.Value : null;

    /// <summary>What to call the input in a title.</summary>
    public string Title(ParseResult parsed) => File(parsed) is { } file and not "-" ? Path.GetFileName(file) : "standard input";

    /// <exception cref="UsageException">Lists every bad option.</exception>
    public ReadOptions Read(ParseResult parsed)
    {
        var (usual, keys) = (new ReadOptions(), parsed.Get(_key));
        var options = new ReadOptions
        {
            Value = parsed.Get(_value),
            Key = keys.Length > 0 ? keys[0] : null,
            Keys = keys.Length > 1 ? keys[1..] : [],
            Pattern = parsed.Get(_pattern),
            Minus = parsed.Get(_minus),
            Missing = parsed.Get(_missing),
            MustBeWhole = !live,
            Time = parsed.Get(_time),
            CutOn = parsed.Get(_cutOn),
            Where = parsed.Get(_where),
            Errors = parsed.Get(_errors),
            Strict = parsed.Has(_strict),
            Follow = parsed.Has(_follow),
            Delimiter = parsed.Get(_delimiter, text => Names.Parse<Delimiter>(NameOfSign(text))) ?? usual.Delimiter,
            Header = parsed.Get(_header, Names.Parse<Header>) ?? usual.Header,
            DecimalMark = parsed.Get(_decimalMark, text => Names.Parse<DecimalMark>(NameOfSign(text))) ?? usual.DecimalMark,
            DateOrder = parsed.Get(_dateOrder, Names.Parse<DateOrder>) ?? usual.DateOrder,
            TimeUnit = parsed.Get(_timeUnit, Names.Parse<TimeUnit>) ?? usual.TimeUnit,
            RowOrder = parsed.Get(_rowOrder, Names.Parse<RowOrder>) ?? usual.RowOrder,
            Encoding = parsed.Get(_encoding),
            MaxLineBytes = parsed.Get(_maxLineBytes, Flag.Count) ?? usual.MaxLineBytes,
            MaxJsonDepth = parsed.Get(_maxJsonDepth, Flag.Count) ?? usual.MaxJsonDepth,
            MaxKeyBytes = parsed.Get(_maxKeyBytes, Flag.Count) ?? usual.MaxKeyBytes,
        };
        OptionNames.Refuse(options.Problems());
        return options;
    }

    /// <summary>Opens the file, or standard input if there is none or it is <c>-</c>.</summary>
    public MeasurementReader Open(ParseResult parsed, ReadOptions options, Shell shell)
    {
        var file = File(parsed);
        if (file is "" || (file is null && shell.InputIsTerminal))
        {
            throw new UsageException($"{parsed.CommandResult.Command.Name} needs input: name a file, or pipe data in.");
        }

        if (file is null or "-")
        {
            parsed.Refuse("needs a FILE; a pipe is read for as long as it is open anyway", _follow);
        }

        var reader = file is null or "-" ? MeasurementReader.Open(shell.OpenInput(), options) : MeasurementReader.Open(file, options);
        reader.Warning += shell.Warn;
        return reader;
    }

    private static string NameOfSign(string text) => text switch
    {
        "," => "comma",
        "." => "point",
        ";" => "semicolon",
        "\t" or @"\t" => "tab",
        "|" => "bar",
        " " => "space",
        _ => text,
    };
}
