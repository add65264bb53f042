namespace Regen.Streaming;

/// <summary>Names of series that hold labels, as <c>route=/cart,version=v1</c> and <c>duration{version="v1"}</c> do.</summary>
internal static class LabelledName
{
    public static string With(string name, string label, string value) =>
        name.Length == 0 ? $"{label}={value}"
        : name.EndsWith('}') ? $"{name[..^1]},{label}={value}}}"
        : $"{name},{label}={value}";

    /// <summary>The name less one of its labels. One that is nothing but the label's value becomes empty.</summary>
    public static string Without(string name, string label, string value)
    {
        if (name == value)
        {
            return "";
        }

        string needle = label + "=";
        int start = name.IndexOf(needle, StringComparison.Ordinal);
        while (start > 0 && name[start - 1] is not (',' or '{' or ' '))
        {
            start = name.IndexOf(needle, start + 1, StringComparison.Ordinal);
        }

        if (start < 0)
        {
            return name;
        }

        int last = name.EndsWith('}') ? name.Length - 1 : name.Length, end = start + needle.Length;
        for (bool isQuoted = false; end < last && (isQuoted || name[end] != ','); end += name[end] == '\\' ? 2 : 1)
        {
            isQuoted ^= name[end] == '"';
        }

        string rest = end < last ? name[..start] + name[(end + 1)..].TrimStart() : name[..start].TrimEnd(',', ' ') + name[last..];
        return rest.EndsWith("{}", StringComparison.Ordinal) ? rest[..^2] : rest;
    }
}
