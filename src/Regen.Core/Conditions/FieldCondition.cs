using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Regen.Conditions;

/// <summary>A test of one column, label or tag: a name, an operator and a text, such as <c>status&gt;=500</c>. Thread-safe.</summary>
internal sealed class FieldCondition
{
    private static readonly SearchValues<char> OperatorCharacters = SearchValues.Create("=!<>~");

    // Longer spellings come first, so that <= is not read as <.
    private static readonly (string Spelling, ConditionOperator Operator)[] Operators =
    [
        ("!=", ConditionOperator.NotEqual), ("!~", ConditionOperator.DoesNotMatch), ("<=", ConditionOperator.AtMost),
        (">=", ConditionOperator.AtLeast), ("=", ConditionOperator.Equal), ("~", ConditionOperator.Matches),
        ("<", ConditionOperator.Less), (">", ConditionOperator.Greater),
    ];

    private readonly byte[] _utf8;
    private readonly double _number;
    private readonly Regex? _pattern;

    /// <param name="name">Of the column, label or tag.</param>
    /// <param name="test">The operator.</param>
    /// <param name="text">What follows the operator.</param>
    /// <param name="place">Where the text stands in what the user wrote.</param>
    /// <exception cref="FormatException">The text does not suit the operator.</exception>
    public FieldCondition(string name, ConditionOperator test, string text, TextPlace place)
    {
        (Name, Operator, Text, _utf8) = (name, test, text, Encoding.UTF8.GetBytes(text));
        if (test is ConditionOperator.Matches or ConditionOperator.DoesNotMatch)
        {
            _pattern = Compile(text, place);
        }
        else if (ComparesNumbers && !Numbers.TryParse(text, out _number))
        {
            throw place.Error($"'{SpellingOf(test)}' must be followed by a plain number, such as 500");
        }
    }

    public string Name { get; }

    public ConditionOperator Operator { get; }

    public string Text { get; }

    public bool ComparesNumbers => Operator >= ConditionOperator.Less;

    /// <summary>Reads a condition that stands alone, as in <c>--where</c>. All that follows the operator is its text.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="isName">Says whether a column exists. In <c>a&gt;b=1</c>, a column named <c>a&gt;b</c> is then preferred.</param>
    /// <exception cref="FormatException">The text is not a condition. The message points at the place.</exception>
    public static FieldCondition Parse(string text, Func<string, bool>? isName = null)
    {
        int equals = text.IndexOf('=', StringComparison.Ordinal);
        (int start, int end, ConditionOperator test) = equals > 0 && isName?.Invoke(text[..equals]) == true
            ? (equals, equals + 1, ConditionOperator.Equal)
            : FindOperator(new TextPlace(text, 0), text.Length);
        return new(text[..start].Trim(), test, text[end..].Trim(), new TextPlace(text, end).AfterSpaces());
    }

    /// <summary>Finds the first operator between a place and <paramref name="limit"/>. A name must come before it.</summary>
    /// <exception cref="FormatException">There is no operator, or no name.</exception>
    public static (int Start, int End, ConditionOperator Operator) FindOperator(TextPlace from, int limit)
    {
        for (int start = from.Index; start < limit; start++)
        {
            foreach ((string spelling, ConditionOperator test) in OperatorCharacters.Contains(from.Text[start]) ? Operators : [])
            {
                if (from.Text.AsSpan(start..limit).StartsWith(spelling))
                {
                    return from.AfterSpaces().Index < start
                        ? (start, start + spelling.Length, test)
                        : throw from.At(start).Error($"a name must come before '{spelling}'");
                }
            }
        }

        throw from.At(limit).Error("a condition needs a name, an operator (=, !=, <, <=, >, >=, ~ or !~) and a text, as in queue=mail");
    }

    /// <summary>Whether a value meets the condition. One that is not a number is neither less nor greater than anything.</summary>
    public bool Matches(ReadOnlySpan<char> value) => Operator switch
    {
        ConditionOperator.Equal => value.SequenceEqual(Text),
        ConditionOperator.NotEqual => !value.SequenceEqual(Text),
        ConditionOperator.Matches => _pattern!.IsMatch(value),
        ConditionOperator.DoesNotMatch => !_pattern!.IsMatch(value),
        _ => double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && Matches(number),
    };

    /// <summary>The same for UTF-8. It allocates only for a regular expression on a long value.</summary>
    public bool Matches(ReadOnlySpan<byte> value)
    {
        const int LongestOnStack = 256;
        if (_pattern is not null)
        {
            Span<char> chars = value.Length <= LongestOnStack ? stackalloc char[LongestOnStack] : new char[value.Length];
            return Matches(chars[..Encoding.UTF8.GetChars(value, chars)]);
        }

        return ComparesNumbers
            ? double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && Matches(number)
            : value.SequenceEqual(_utf8) == (Operator == ConditionOperator.Equal);
    }

    /// <summary>The same for a value that is already a number. Only for a condition that <see cref="ComparesNumbers"/>.</summary>
    public bool Matches(double value) => Operator switch
    {
        ConditionOperator.Less => value < _number,
        ConditionOperator.AtMost => value <= _number,
        ConditionOperator.Greater => value > _number,
        ConditionOperator.AtLeast => value >= _number,
        _ => throw new InvalidOperationException($"'{this}' compares text."),
    };

    public override string ToString() => Name + SpellingOf(Operator) + Text;

    private static string SpellingOf(ConditionOperator test) => Array.Find(Operators, known => known.Operator == test).Spelling;

    private static Regex Compile(string pattern, TextPlace place)
    {
        try
        {
            return new Regex(pattern, RegexOptions.NonBacktracking | RegexOptions.CultureInvariant);
        }
        catch (RegexParseException e)
        {
            string fault = e.Message[(e.Message.LastIndexOf($" {e.Offset}. ", StringComparison.Ordinal) + 1)..].Split(". ", 2)[^1];
            throw place.At(place.Index + Math.Max(0, e.Offset - 1)).Error($"the regular expression is not valid: {fault.TrimEnd('.')}");
        }
        catch (NotSupportedException)
        {
            throw place.Error("the regular expression must run in linear time, so it cannot look around, refer back or be very large");
        }
    }
}
