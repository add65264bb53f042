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

    /// <summary>The column of timestamps. A time without an offset is taken as UTC.</summary>
    public string? Time { get; init; }

    /// <summary>The column that holds the chain's state, if that is not the value.</summary>
    public string? CutOn { get; init; }

    /// <summary>Conditions of the form <c>COLUMN=TEXT</c>. A row must meet one condition on each column named.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Whether the first unreadable value is an error. Missing values are skipped either way.</summary>
    public bool Strict { get; init; }

    /// <summary>Whether to read the evident time column, if there is one, when <see cref="Time"/> names none.</summary>
    public bool NeedsTime { get; init; }

    /// <summary>Whether to wait for more at the end of a file, through truncation and rotation, until cancelled.</summary>
    public bool Follow { get; init; }

    /// <summary>
    /// Whether rows are wanted as they arrive. A pipe that pauses then starts from its first lines, if they leave no
    /// doubt about the layout, and does not wait for a full sample. <see cref="Follow"/> implies it.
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

    /// <summary>The name of the text encoding, such as <c>shift_jis</c>. By default UTF-8, UTF-16, UTF-32 or Windows-1252, as found.</summary>
    public string? Encoding { get; init; }

    /// <summary>The longest line or JSON record, in bytes. The default is 1 MiB.</summary>
    public int MaxLineBytes { get; init; } = 1 << 20;

    /// <summary>The deepest nesting of a JSON record. The default is 64.</summary>
    public int MaxJsonDepth { get; init; } = 64;

    /// <summary>The longest key, in bytes. The default is 1,024. A Prometheus series named by all its labels may be eight times as long.</summary>
    public int MaxKeyBytes { get; init; } = 1024;

    /// <summary>The options that decide which values are read, as "name=value" lines for a checkpoint to match.</summary>
    internal string Fingerprint =>
        $"value={Value}\nkey={Key}\ntime={Time}\ncut-on={CutOn}\nwhere={string.Join(" and ", Where)}";

    /// <summary>Each bad option, by property name, and what is wrong with it.</summary>
    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        foreach (var condition in Where)
        {
            if (condition is null || condition.IndexOf('=', StringComparison.Ordinal) < 1)
            {
                yield return (nameof(Where), $"must have the form COLUMN=TEXT, not '{condition}'");
            }
        }

        if (Encoding is not null && FindEncoding() is null)
        {
            yield return (nameof(Encoding), $"must name an encoding such as utf-8, windows-1251 or shift_jis, not '{Encoding}'");
        }

        (string Option, int Value, int Most)[] limits =
        [
            (nameof(MaxLineBytes), MaxLineBytes, 1 << 26), (nameof(MaxJsonDepth), MaxJsonDepth, 1000), (nameof(MaxKeyBytes), MaxKeyBytes, 1 << 20),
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
    internal Encoding? FindEncoding()
    {
        try
        {
            return Encoding is null ? null : CodePagesEncodingProvider.Instance.GetEncoding(Encoding) ?? System.Text.Encoding.GetEncoding(Encoding);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
