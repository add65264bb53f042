using System.Text;

namespace Regen.Connectors;

/// <summary>
/// Looks for failures in an evident status column, for a gate that was told of no errors. A system that fails fast has fine
/// latencies, so such a gate would pass it.
/// </summary>
internal sealed class StatusDoubt
{
    private const int MostSuggested = 4;
    private const int LongestWord = 16;

    private readonly List<string> _conditions = [];
    private Meaning _meaning;
    private string _column = "";
    private long _rows;
    private long _failures;
    private long _zeros;
    private bool _hasHttpCodes;

    /// <summary>What a column's cells say. The later ones are the plainer signs of failure.</summary>
    private enum Meaning
    {
        None,
        Error,
        Status,
        ExitCode,
        Success,
    }

    /// <summary>Chooses the column to watch; -1 if there is none.</summary>
    public int Bind(string[] names, int value)
    {
        var column = Enumerable.Range(0, names.Length).Where(i => i != value).DefaultIfEmpty(value).MaxBy(i => MeaningOf(names[i]));
        (_meaning, _column) = (column == value ? Meaning.None : MeaningOf(names[column]), names[column]);
        return _meaning == Meaning.None ? -1 : column;
    }

    public void Add(ReadOnlySpan<byte> cell)
    {
        _rows++;
        if (_meaning == Meaning.Status && cell is [>= (byte)'1' and <= (byte)'3', _, _])
        {
            _hasHttpCodes = true;
        }
        else if (_meaning == Meaning.Status && cell is ([(byte)'0'] or [(byte)'0', (byte)'0', (byte)'0']))
        {
            _zeros++;
        }
        else if (ConditionFor(cell) is { } condition)
        {
            _failures++;
            if (_conditions.Count < MostSuggested && !_conditions.Contains(condition))
            {
                _conditions.Add(condition);
            }
        }
    }

    public void Check(Notices notices)
    {
        // Among HTTP codes, load testers write 0 for a request that got no reply. Elsewhere 0 is success.
        var unanswered = _hasHttpCodes ? _zeros : 0;
        if (_failures + unanswered > 0 && !notices.HasTold("status"))
        {
            var flags = _conditions.Concat(unanswered > 0 ? ["<1"] : [])
                .Select(test => $"ReadOptions.Errors = {Excerpt.Of(_column + test)}");
            notices.Once("status", $"Column {Excerpt.Of(_column)} shows failures in {Excerpt.Count(_failures + unanswered)} of "
                + $"{Excerpt.Count(_rows)} rows, and nothing judges them. Requests that fail fast make the values look good. "
                + $"Add {string.Join(' ', flags)} to count them, and a requirement such as 'errors<1%' unless this is a comparison.");
        }
    }

    private static Meaning MeaningOf(string name) =>
        string.Concat(name[(name.LastIndexOf('.') + 1)..].Where(char.IsAsciiLetter)).ToLowerInvariant() switch
        {
            "success" or "succeeded" or "successful" or "issuccess" or "ok" or "passed" => Meaning.Success,
            "exitcode" or "exitcodes" or "exitstatus" or "exit" or "returncode" => Meaning.ExitCode,
            "status" or "statuscode" or "httpstatus" or "httpstatuscode" or "httpcode" or "responsecode" or "responsestatus"
                or "scstatus" or "code" or "result" or "outcome" => Meaning.Status,
            "error" or "iserror" or "failed" or "failure" => Meaning.Error,
            _ => Meaning.None,
        };

    private static bool IsOneOf(ReadOnlySpan<byte> cell, params ReadOnlySpan<string> words)
    {
        foreach (var word in cell.Length <= LongestWord ? words : [])
        {
            if (Ascii.EqualsIgnoreCase(cell, word))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The operator and text that would count this cell as an error; null if it is no evident failure.</summary>
    private string? ConditionFor(ReadOnlySpan<byte> cell) => _meaning switch
    {
        Meaning.Status when cell is [(byte)'5', _, _] && PlainNumber.TryParse(cell, out _) => ">=500",
        Meaning.Status when IsOneOf(cell, "408", "429", "499", "error", "fail", "failed", "failure", "timeout", "ko") => Same(cell),
        Meaning.Success when IsOneOf(cell, "false", "0", "no") => Same(cell),
        Meaning.ExitCode when PlainNumber.TryParse(cell, out var code) && code != 0 => "!=0",
        Meaning.Error when IsOneOf(cell, "true", "1", "yes") => Same(cell),
        Meaning.Error when !IsOneOf(cell, "", "false", "0", "no", "none", "null", "-") && !PlainNumber.TryParse(cell, out _) => "!=",
        _ => null,
    };

    private static string Same(ReadOnlySpan<byte> cell) => $"={CellText.Decode(cell)}";
}
