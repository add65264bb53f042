using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore;

/// <summary>Fails while an alert fires, and while the pipeline could not tell that one should.</summary>
internal sealed class AlertCheck(IntervalPipeline pipeline, IHttpContextAccessor requests) : IHealthCheck
{
    private const int MostNamed = 10;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        Probes.Mark(requests.HttpContext);
        var results = pipeline.Latest();
        var firing = results.SelectMany(result => result.Alerts, (result, rule) => (Rule: rule, result.Series)).Distinct().ToList();
        var named = string.Join(", ", firing.Take(MostNamed).Select(alert => $"{alert.Rule} on {ResultHtml.Plain(alert.Series)}"));
        var others = firing.Count > MostNamed ? $", and {ResultHtml.Counted(firing.Count - MostNamed, "other")}" : "";
        string?[] reasons =
        [
            firing.Count > 0 ? $"Firing: {named}{others}." : null,
            pipeline.Run.Health.Problem ?? (pipeline.Completion.IsCompleted ? "The pipeline has ended." : null),
        ];
        var data = new Dictionary<string, object> { ["results"] = results.Count, ["firing"] = firing.Count };
        return Task.FromResult(string.Join(' ', reasons.OfType<string>()) is { Length: > 0 } description
            ? new HealthCheckResult(context.Registration.FailureStatus, description, data: data)
            : HealthCheckResult.Healthy("No alert is firing.", data));
    }
}
