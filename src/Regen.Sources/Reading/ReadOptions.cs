using System.Globalization;
using System.Text;

namespace Regen.Connectors;

/// <summary>
/// What to read, and how to settle what the input leaves open. A column is given by name, by number from 1, or by
/// dotted JSON path. Each property is the flag of the same name, and error messages use the flag's spelling.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The column of measurements. By default, the only numeric column, or the one named <c>value</c>.</summary>
    public string? Value { get; init; }

    /// <summary>The column that names each row's series. By default there is one series, named after the value column.</summary>
    public string? Key { get; init; }

    /// <summary>More such columns, after <see cref="Key"/>. With several, each combination is a series, named <c>A=x,B=y</c>.</summary>
    public IReadOnlyList<string> Keys { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>A column to take from the value. Both hold numbers, or they hold times, which gives seconds.</summary>
    public string? Minus { get; init; }

    /// <summary>More spellings of a missing value, such as <c>-1</c>.</summary>
    public IReadOnlyList<string> Missing { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>
    /// A regular expression: each line that matches is a row, each named group a column, and other lines are counted. It is
    /// matched in linear time, so it cannot look around or refer back.
    /// </summary>
    public string? Pattern { get; init; }

    /// <summary>The column of timestamps. A time without an offset is taken as UTC.</summary>
    public string? Time { get; init; }

    /// <summary>The column that holds the chain's state, if that is not the value.</summary>
    public string? CutOn { get; init; }

    /// <summary>
    /// Conditions that a row must meet to be read, such as <c>queue=mail</c>, <c>status&lt;400</c> or <c>route!~^/health</c>.
    /// Those with <c>=</c> on one column are alternatives.
    /// </summary>
    public IReadOnlyList<string> Where { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>
    /// Conditions that make a row an error, for <see cref="Statistic.Errors"/>, such as <c>status&gt;=500</c>. Any one is enough,
    /// but those with <c>!=</c> or <c>!~</c> on one column must all hold.
    /// </summary>
    public IReadOnlyList<string> Errors { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>The column that says how many times each row counts. The estimator needs <see cref="Regen.Weight.Given"/>.</summary>
    public string? Weight { get; init; }

    /// <summary>Whether the first unreadable value is an error. Missing values are skipped either way.</summary>
    public bool Strict { get; init; }

    /// <summary>Whether to read the evident time column, if there is one, when <see cref="Time"/> names none.</summary>
    public bool NeedsTime { get; init; }

    /// <summary>Whether to wait for more at the end of a file, through truncation and rotation, until cancelled.</summary>
    public bool Follow { get; init; }

    /// <summary>
    /// Whether rows are wanted as they arrive. A pipe that pauses then starts from its first lines, if they leave no
    /// doubt about the layout, and does not wait for a full sample. A row that is past a limit, or does not fit those
    /// before it, is skipped and counted unless <see cref="Strict"/> is set. <see cref="Follow"/> implies it.
    /// </summary>
    public bool Live { get; init; }

    /// <summary>What separates fields.</summary>
    public Delimiter Delimiter { get; init; }

    /// <summary>Whether the table has column names.</summary>
    public Header Header { get; init; }

    /// <summary>The decimal mark, which settles what <c>1,234</c> means.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>The order of day and month, which settles what <c>03/04/2025</c> means.</summary>
    public DateOrder DateOrder { get; init; }

    /// <summary>The unit of times written as plain numbers.</summary>
    public TimeUnit TimeUnit { get; init; }

    /// <summary>The order of the rows.</summary>
    public RowOrder RowOrder { get; init; }

    /// <summary>
    /// The name of the text encoding, such as <c>shift_jis</c>. By default UTF-8, UTF-16, UTF-32 or Windows-1252, as found.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>The longest line or JSON record, in bytes. The default is 1 MiB.</summary>
    public int MaxLineBytes { get; init; } = 1 << 20;

    /// <summary>The deepest nesting of a JSON record. The default is 64.</summary>
    public int MaxJsonDepth { get; init; } = 64;

    /// <summary>
    /// The longest key, in bytes. The default is 1,024. A Prometheus series named by all its labels may be eight times as long.
    /// </summary>
    public int MaxKeyBytes { get; init; } = 1024;

    /// <summary>The column that says which side of a comparison a row is on.</summary>
    internal string? By { get; init; }

    /// <summary>The column that says which run a row comes from.</summary>
    internal string? Run { get; init; }

    /// <summary>Whether each row is a run of its own.</summary>
    internal bool RowsAreRuns => Run == Streaming.MonitorOptions.EachRow;

    internal string? RunColumn => RowsAreRuns ? null : Run;

    /// <summary>The unit of the values that carry none, in place of any that the column's name gives.</summary>
    internal Unit? Unit { get; init; }

    /// <summary>Whether a statistic counts rows, and so also those that have no value.</summary>
    internal bool CountsRows { get; init; }

    /// <summary>Whether every statistic does and no value is named. Then none is read, and each row has the value 1.</summary>
    internal bool OnlyCountsRows { get; init; }

    /// <summary>Whether rules or events would use the evident time column, if there is one.</summary>
    internal bool WantsTime { get; init; }

    /// <summary>Whether no option needs the time, so that a fault in it must cost no value and stop no run.</summary>
    internal bool IsTimeOptional => Time is null && !NeedsTime;

    /// <summary>Whether the values alone decide a pass or a failure.</summary>
    internal bool IsGate { get; init; }

    /// <summary>These options, with what a monitor's own options ask of the reader.</summary>
    internal ReadOptions For(Streaming.MonitorOptions monitor) => this with
    {
        By = monitor.By?.Label,
        Run = monitor.Run,
        Weight = monitor.WeightColumn ?? Weight,
        Unit = monitor.Unit is null ? null : Unit.Parse(monitor.Unit),
        CountsRows = monitor.Estimator.Statistics.Any(statistic => statistic.CountsRows),
        OnlyCountsRows = (Value ?? Minus) is null && monitor.Estimator is { Counter: false, Statistics: var all }
            && all.All(statistic => statistic.CountsRows),
        WantsTime = monitor.Alerts.Count > 0 || monitor.AnnouncesChangesPromptly,
        IsGate = monitor.Requirements.Count > 0 || monitor.By is not null,
    };

    /// <summary>Whether this is an analysis, which a faulty row ends even though its rows are wanted as they arrive.</summary>
    internal bool MustBeWhole { get; init; }

    /// <summary>Whether a row that would end an analysis is skipped and counted.</summary>
    internal bool SkipsFaults => (Live || Follow) && !Strict && !MustBeWhole;

    /// <summary><see cref="Key"/>, then <see cref="Keys"/>.</summary>
    internal IReadOnlyList<string> AllKeys => Key is null ? Keys : [Key, .. Keys];

    /// <summary>Every column that an option names, the value first.</summary>
    internal string[] Named
    {
        get
        {
            string?[] named =
                [Value, Minus, .. AllKeys, By, RunColumn, Time, CutOn, Weight, .. Where.Concat(Errors).Select(RowFilter.ColumnOf)];
            return Array.FindAll(named, name => name is not null)!;
        }
    }

    /// <summary>The options that decide which values are read, as "name=value" lines for a checkpoint to match.</summary>
    internal string Fingerprint =>
        $"value={Value}\nkey={string.Join(" and ", AllKeys)}\ntime={Time}\ncut-on={CutOn}\nwhere={string.Join(" and ", Where)}"
        + LineIfGiven("minus", Minus) + LineIfGiven("pattern", Pattern?.ReplaceLineEndings(" "))
        + LineIfGiven("by", By) + LineIfGiven("run", Run) + LineIfGiven("weight-column", Weight)
        + LineIfGiven("errors", Errors.Count > 0 ? string.Join(" or ", Errors) : null);

    /// <summary>Each bad option, by property name, and what is wrong with it.</summary>
    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        foreach (var (option, conditions) in new[] { (nameof(Where), Where), (nameof(Errors), Errors) })
        {
            foreach (var condition in conditions)
            {
                if (CellCondition.Problem(condition) is { } problem)
                {
                    yield return (option, problem);
                }
            }
        }

        var keys = AllKeys;
        if (keys.Contains(null) || keys.Distinct().Count() < keys.Count)
        {
            yield return (nameof(Key), "must name another column each time");
        }

        if (Pattern is not null && LinePattern.Problem(Pattern) is { } fault)
        {
            yield return (nameof(Pattern), fault);
        }

        if (Missing.Contains(null))
        {
            yield return (nameof(Missing), "must not hold null");
        }

        if (Encoding is not null && FindEncoding() is null)
        {
            yield return (nameof(Encoding), $"must name an encoding such as utf-8, windows-1251 or shift_jis, not '{Encoding}'");
        }

        (string Option, int Value, int Most)[] limits =
        [
            (nameof(MaxLineBytes), MaxLineBytes, 1 << 26), (nameof(MaxJsonDepth), MaxJsonDepth, 1000),
            (nameof(MaxKeyBytes), MaxKeyBytes, 1 << 20),
        ];
        foreach (var (option, value, most) in limits)
        {
            if (value < 1 || value > most)
            {
                yield return (option, string.Create(CultureInfo.InvariantCulture, $"must be from 1 to {most:N0}, not {value}"));
            }
        }
    }

    internal void Validate()
    {
        var message = "";
        foreach (var (option, problem) in Problems())
        {
            message += $"{option} {problem}. ";
        }

        if (message.Length > 0)
        {
            throw new ArgumentException(message.TrimEnd());
        }
    }

    /// <summary>The encoding that <see cref="Encoding"/> names, or null.</summary>
    internal Encoding? FindEncoding() => Encoding is null ? null : FindEncoding(Encoding);

    private static Encoding? FindEncoding(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? System.Text.Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Leaves out an option that is not given, so that a checkpoint from before there was such an option matches.</summary>
    private static string LineIfGiven(string name, string? value) => value is null ? "" : $"\n{name}={value}";
}
