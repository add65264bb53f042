namespace Regen.Conditions;

/// <summary>Reads conditions between braces. As in Prometheus, a text may be in quotes, and <c>=~</c> means <c>~</c>.</summary>
internal static class SelectorParser
{
    /// <summary>Reads from an opening brace. Returns the conditions, and the index that follows the closing brace.</summary>
    /// <exception cref="FormatException">The selector is not valid.</exception>
    public static (List<FieldCondition> Conditions, int End) Read(TextPlace brace)
    {
        List<FieldCondition> conditions = [];
        TextPlace place = brace;
        do
        {
            conditions.Add(ReadCondition(place.At(place.Index + 1), out place));
        }
        while (place.Current == ',');

        return place.Current == '}' ? (conditions, place.Index + 1)
            : place.Index == place.Text.Length ? throw brace.Error("this brace is never closed")
            : throw place.Error("a comma or a closing brace must follow the quotes");
    }

    private static FieldCondition ReadCondition(TextPlace from, out TextPlace next)
    {
        string rule = from.Text;
        (int start, int end, ConditionOperator test) = FieldCondition.FindOperator(from, NextSeparator(from));
        if (test == ConditionOperator.Equal && from.At(end).Current == '~')
        {
            (test, end) = (ConditionOperator.Matches, end + 1);
        }

        string name = rule[from.Index..start].Trim();
        TextPlace text = from.At(end).AfterSpaces();
        if (text.Current is '"' or '\'')
        {
            int close = rule.IndexOf(text.Current, text.Index + 1);
            next = close >= 0 ? text.At(close + 1).AfterSpaces() : throw text.Error("this quote is never closed");
            return new FieldCondition(name, test, rule[(text.Index + 1)..close], text.At(text.Index + 1));
        }

        next = text.At(EndOfText(text));
        return new FieldCondition(name, test, rule[text.Index..next.Index].TrimEnd(), text);
    }

    private static int NextSeparator(TextPlace from) =>
        from.Text.IndexOfAny([',', '}'], from.Index) is >= 0 and int index ? index : from.Text.Length;

    /// <summary>
    /// A text ends at a comma or a closing brace, except within braces of its own, as in <c>/users/{id}</c> or <c>a{1,3}</c>.
    /// </summary>
    private static int EndOfText(TextPlace from)
    {
        int depth = 0;
        for (int i = from.Index; i < from.Text.Length; i++)
        {
            char character = from.Text[i];
            if (depth == 0 && character is ',' or '}')
            {
                return i;
            }

            depth += character switch { '{' => 1, '}' => -1, _ => 0 };
        }

        return from.Text.Length;
    }
}
