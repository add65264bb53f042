using System.Text.Json;

namespace Regen.Kafka.Tests;

/// <summary>Reads results as the tool writes them.</summary>
internal static class Results
{
    public static string Text(this JsonElement result, string field) => result.GetProperty(field).GetString();

    public static long Whole(this JsonElement result, string field) => result.GetProperty(field).GetInt64();

    public static double? Number(this JsonElement result, string field) =>
        result.GetProperty(field) is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : null;

    /// <summary>Every field that a file and a topic have in common, digit for digit.</summary>
    public static string Numbers(JsonElement result) =>
        string.Join(
            ", ",
            result.EnumerateObject().Where(field => field.Name is not ("time" or "lateTimestamps" or "topic" or "partition" or "labels")));

    /// <summary>What a reader of the output topic keeps: the result with the highest <c>seen</c> of each series and statistic.</summary>
    public static string[] Latest(this IEnumerable<JsonElement> results) =>
    [
        .. results.GroupBy(result => (result.Text("series"), result.Text("statistic")))
            .Select(series => Numbers(series.OrderBy(result => result.Whole("seen")).Last()))
            .Order(StringComparer.Ordinal),
    ];
}
