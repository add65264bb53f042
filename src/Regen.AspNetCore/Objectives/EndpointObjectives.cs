using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Regen.Conditions;
using Regen.Streaming;

namespace Regen.AspNetCore.Objectives;

/// <summary>All the objectives of one endpoint, as a series of a pipeline that has rules of its own. Its values are milliseconds.</summary>
internal sealed class EndpointObjectives
{
    private const string Status = "status";

    private static readonly TimeSpan ShortestHang = TimeSpan.FromSeconds(30);

    private readonly IntervalPipeline _pipeline;
    private readonly Origin _origin;
    private readonly bool[] _isError;

    private EndpointObjectives(IntervalPipeline pipeline, InstrumentSource source, bool[] isError, TimeSpan? hangsAfter) =>
        (_pipeline, _origin, _isError, HangsAfter) = (pipeline, new(source, "ms", NeedsTime: true), isError, hangsAfter);

    public InstrumentSource Source => _origin.Source;

    /// <summary>
    /// A request that still runs after this long is counted as it is, so that an endpoint that hangs does not look healthy.
    /// It is twice the longest limit, and at least 30 s. Null if no objective is about durations.
    /// </summary>
    public TimeSpan? HangsAfter { get; }

    /// <exception cref="FormatException">An objective, or the condition for errors, is not valid.</exception>
    public static void Check(ObjectivesAttribute stated)
    {
        _ = stated.Objectives.Select(Objective.Parse).ToArray();
        _ = ErrorsByStatus(stated.Errors);
    }

    /// <summary>Null for an endpoint with no objectives.</summary>
    /// <exception cref="FormatException">An objective, or the condition for errors, is not valid.</exception>
    public static EndpointObjectives? Of(Endpoint endpoint, IntervalPipeline pipeline)
    {
        // Metadata runs from the outermost group to the endpoint itself.
        IReadOnlyList<ObjectivesAttribute> stated = endpoint.Metadata.GetOrderedMetadata<ObjectivesAttribute>();
        List<Objective> objectives = [];
        foreach (Objective[] level in stated.Select(level => level.Objectives.Select(Objective.Parse).ToArray()))
        {
            objectives.RemoveAll(outer => level.Any(inner => inner.Statistic.Equals(outer.Statistic)));
            objectives.AddRange(level);
        }

        if (objectives.Count == 0)
        {
            return null;
        }

        // The app's rules that are about no statistic, such as unusual, watch every series.
        MonitorOptions usual = pipeline.Run.Monitor;
        var source = new InstrumentSource(NameOf(endpoint))
        {
            Estimator = new() { Statistics = [.. objectives.Select(o => o.Statistic).Distinct()], Window = usual.Estimator.Window },
            Alerts = [.. objectives.Select(o => o.Broken).Union(usual.Alerts.Where(rule => rule.Statistic is null))],
        };
        bool[] isError = ErrorsByStatus(stated.LastOrDefault(level => level.Errors is not null)?.Errors);
        TimeSpan? hangsAfter = 2 * objectives.Max(objective => objective.LongestDuration);
        return new(pipeline, source, isError, hangsAfter < ShortestHang ? ShortestHang : hangsAfter);
    }

    /// <summary>The same objectives under another name, for an endpoint whose method and path are also another's.</summary>
    public EndpointObjectives Renamed(string name) => new(_pipeline, Source with { Name = name }, _isError, HangsAfter);

    public bool IsError(int status) => (uint)status >= (uint)_isError.Length || _isError[status];

    public void Record(TimeSpan duration, bool isError) =>
        _pipeline.TryWrite(Source.Name, new Observation(duration.TotalMilliseconds) { IsError = isError }, _origin);

    private static bool[] ErrorsByStatus(string? text)
    {
        FieldCondition condition = FieldCondition.Parse(text ?? "status>=500");
        bool[] isError = [.. Enumerable.Range(0, 600).Select(status => condition.Matches(status.ToString(CultureInfo.InvariantCulture)))];
        return condition.Name == Status && isError.Contains(true)
            ? isError
            : throw new FormatException($"'{text}' matches no reply. Write a condition on {Status}, such as 'status>=400' or 'status~^5'.");
    }

    /// <summary>A name such as <c>GET /orders/:id</c>. It has no braces, because those set off a series' labels.</summary>
    private static string NameOf(Endpoint endpoint)
    {
        string methods = string.Join(',', endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? []);
        string? path = endpoint is RouteEndpoint route ? PathOf(route.RoutePattern) : endpoint.DisplayName;
        return $"{methods} {path}".Trim().Replace('{', '(').Replace('}', ')');
    }

    private static string PathOf(RoutePattern pattern)
    {
        var path = new StringBuilder();
        foreach (RoutePatternPathSegment segment in pattern.PathSegments)
        {
            path.Append('/').AppendJoin("", segment.Parts.Select(part => part switch
            {
                // The actions of a conventional route share one pattern, and differ in the values that they require.
                RoutePatternParameterPart parameter =>
                    pattern.RequiredValues.GetValueOrDefault(parameter.Name) as string ?? ":" + parameter.Name,
                RoutePatternLiteralPart literal => literal.Content,
                _ => ((RoutePatternSeparatorPart)part).Content,
            }));
        }

        return path.Length > 0 ? path.ToString() : "/";
    }
}
