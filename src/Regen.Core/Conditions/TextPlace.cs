namespace Regen.Conditions;

/// <summary>A place in something that the user wrote, so that an error can point at it.</summary>
internal readonly record struct TextPlace(string Text, int Index)
{
    /// <summary>The character here; a zero at the end of the text.</summary>
    public char Current => Index < Text.Length ? Text[Index] : '\0';

    public TextPlace At(int index) => this with { Index = index };

    public TextPlace AfterSpaces() => At(Text.Length - Text.AsSpan(Index).TrimStart().Length);

    /// <summary>An error such as <c>In 'a{b', at character 2 ('{b'): this brace is never closed.</c></summary>
    public FormatException Error(string problem)
    {
        const int Shown = 12;
        string place = Index >= Text.Length
            ? "at the end"
            : $"at character {Index + 1} ('{Text.AsSpan(Index, Math.Min(Shown, Text.Length - Index))}')";
        return new FormatException($"In '{Text}', {place}: {problem}.");
    }
}
