namespace Regen.Connectors;

/// <summary>
/// Joins a letter and the accent stored after it, for the alphabets of Europe. <see cref="string.Normalize()"/> does nothing
/// where ICU is absent, as it is in the tool, and a key must not depend on the machine.
/// </summary>
internal static class Accents
{
    public static string Compose(Span<char> text)
    {
        var length = 0;
        foreach (var c in text)
        {
            var (letters, joined) = Letters(c);
            var at = length > 0 ? letters.IndexOf(text[length - 1], StringComparison.Ordinal) : -1;
            text[at >= 0 ? length - 1 : length++] = at >= 0 ? joined[at] : c;
        }

        return new string(text[..length]);
    }

    private static (string Letters, string Joined) Letters(char accent) => accent switch
    {
        '\u0300' => ("AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        '\u0301' => ("AEIOUYaeiouyCcLlNnRrSsZz", "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹź"),
        '\u0302' => ("AEIOUaeiouCcGgHhJjSsWwYy", "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"),
        '\u0303' => ("ANOanoIiUu", "ÃÑÕãñõĨĩŨũ"),
        '\u0304' => ("AaEeIiOoUu", "ĀāĒēĪīŌōŪū"),
        '\u0306' => ("AaEeGgIiOoUuИи", "ĂăĔĕĞğĬĭŎŏŬŭЙй"),
        '\u0307' => ("CcEeGgIZz", "ĊċĖėĠġİŻż"),
        '\u0308' => ("AEIOUaeiouyYЕеІі", "ÄËÏÖÜäëïöüÿŸЁёЇї"),
        '\u030a' => ("AaUu", "ÅåŮů"),
        '\u030b' => ("OoUu", "ŐőŰű"),
        '\u030c' => ("CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"),
        '\u0326' => ("SsTt", "ȘșȚț"),
        '\u0327' => ("CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"),
        '\u0328' => ("AaEeIiUu", "ĄąĘęĮįŲų"),
        _ => ("", ""),
    };
}
