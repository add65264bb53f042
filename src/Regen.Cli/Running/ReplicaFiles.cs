using System.Text.Json;
using System.Text.Json.Serialization;

namespace Regen.Cli.Running;

/// <summary>Reads the results that replicas wrote, as JSON lines or as one list. Only the latest of each series is held.</summary>
internal static class ReplicaFiles
{
    /// <summary>Each file's last result of each series and statistic, less those that cannot be pooled, which get a warning.</summary>
    public static List<IntervalEstimate> Read(string[] files, Shell shell)
    {
        if (files.Length == 0 || files.Contains(""))
        {
            throw new UsageException("pool needs a file of results for each replica.");
        }

        if (files.GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new UsageException($"'{twice.First()}' is given twice. Each file must be a replica of its own.");
        }

        List<IntervalEstimate> results = [.. files.SelectMany(file => Latest(file, shell))];
        foreach (var reason in results.Select(Replicas.WhyNotPoolable).OfType<string>().Distinct())
        {
            shell.Warn(SafeText.Of(reason));
        }

        results.RemoveAll(result => Replicas.WhyNotPoolable(result) is not null);
        return results.Count > 0 ? results : throw new RunException("None of the results can be pooled.");
    }

    private static IntervalEstimate[] Latest(string file, Shell shell)
    {
        OrderedDictionary<(string, string), IntervalEstimate> latest = [];
        try
        {
            using var stream = file == "-" ? shell.OpenInput() : File.OpenRead(file);
            var values = JsonSerializer.DeserializeAsyncEnumerable(stream, ReplicaJson.Default.JsonElement, topLevelValues: true);
            foreach (var value in values.ToBlockingEnumerable())
            {
                foreach (var item in value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : (JsonElement[])[value])
                {
                    var result = ResultIn(item);
                    latest[(result.Series, result.Statistic)] = result;
                }
            }
        }
        catch (JsonException e)
        {
            throw new RunException($"{file} does not hold results as --format json writes them. {SafeText.Of(e.Message)}", e);
        }

        return latest.Count > 0 ? [.. latest.Values] : throw new RunException($"{file} holds no results. Did that replica fail?");
    }

    private static IntervalEstimate ResultIn(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object && !json.TryGetProperty("verdict", out _)
            ? json.Deserialize(ReplicaJson.Default.IntervalEstimate)!
            : throw new JsonException("It holds a comparison, or something else.");
}

[JsonSerializable(typeof(JsonElement))]
[JsonSerializable(typeof(IntervalEstimate))]
internal sealed partial class ReplicaJson : JsonSerializerContext;
