using System.Security.Cryptography;
using System.Text;

namespace Regen.Streaming;

/// <summary>Names incidents by what they are, so that input which is read again after a crash gives the same ids.</summary>
internal static class EventIds
{
    /// <param name="series">Where it happened.</param>
    /// <param name="rule">Null for a change of level.</param>
    /// <param name="start">A time that tells this series from an earlier one of the same name.</param>
    /// <param name="number">Tells it from the rule's other incidents in this series.</param>
    public static string Of(SeriesIdentity series, AlertRule? rule, long start, long number)
    {
        string text = FormattableString.Invariant($"{series.Name}\0{series.Topic}\0{series.Partition}\0{rule}\0{start}\0{number}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, 8));
    }
}
