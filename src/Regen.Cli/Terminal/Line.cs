namespace Regen.Cli.Terminal;

/// <summary>How text is shown. The values are the terminal's own codes.</summary>
internal enum Ink
{
    Plain = 0,
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}

/// <summary>One line of coloured text. Whatever is added is made safe for a terminal first.</summary>
internal sealed class Line
{
    private readonly List<Piece> _pieces = [];

    public Line(string text = "", Ink ink = Ink.Plain) => Add(text, ink);

    public Line Add(string text, Ink ink = Ink.Plain)
    {
        if (text.Length > 0)
        {
            _pieces.Add(new Piece(TerminalText.Safe(text), ink));
        }

        return this;
    }

    public void WriteTo(TextWriter writer, bool colour, int maxWidth = int.MaxValue)
    {
        foreach (var (whole, ink) in _pieces)
        {
            var text = TerminalText.Clip(whole, maxWidth);
            writer.Write(colour && ink != Ink.Plain ? $"\e[{(int)ink}m{text}\e[0m" : text);
            maxWidth -= TerminalText.Width(text);
        }
    }

    private sealed record Piece(string Text, Ink Ink);
}
