using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Regen.AspNetCore.Markup;

/// <summary>
/// Builds HTML from interpolated strings. The literal parts are markup and every hole is escaped,
/// so a user's text cannot become markup by an oversight.
/// </summary>
internal sealed class Html
{
    private readonly StringBuilder _markup = new();

    /// <summary>The compiler has the template write itself here, before this is called.</summary>
    public Html Add([InterpolatedStringHandlerArgument("")] Template _) => this;

    /// <summary>Adds markup as it stands. Only for our own assets and drawings, which hold no text of a user's.</summary>
    public Html AddUnescaped(string markup)
    {
        _markup.Append(markup);
        return this;
    }

    public override string ToString() => _markup.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Template
    {
        private readonly StringBuilder _markup;

        public Template(int literalLength, int formattedCount, Html target) => _markup = target._markup;

        public void AppendLiteral(string markup) => _markup.Append(markup);

        public void AppendFormatted(string? text) => _markup.Append(WebUtility.HtmlEncode(text));

        /// <summary>Writes a count with thousands separators.</summary>
        public void AppendFormatted(long count) => _markup.Append(CultureInfo.InvariantCulture, $"{count:N0}");
    }
}
