using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Web;

namespace Regen.Connectors.Tests.Prometheus;

/// <summary>Answers range queries in memory. Each series is a function of the Unix second, which is null where it has no point.</summary>
internal sealed class FakeServer(params (string Host, Func<long, double?> Value)[] series) : HttpMessageHandler
{
    public List<(long Start, long End, HttpRequestMessage Request)> Asked { get; } = [];

    /// <summary>May answer in the server's place, given the number of steps asked for.</summary>
    public Func<long, HttpResponseMessage> Instead { get; set; } = _ => null;

    public string[] Warnings { get; init; } = [];

    public DateTimeOffset? Date { get; set; }

    public static HttpResponseMessage Reply(int code, string body) => new((HttpStatusCode)code) { Content = new StringContent(body) };

    public static HttpResponseMessage Error(int code, string errorType, string error) =>
        Reply(code, JsonSerializer.Serialize(new { status = "error", errorType, error }));

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var form = HttpUtility.ParseQueryString(
            request.Content is { } body ? await body.ReadAsStringAsync(cancellationToken) : request.RequestUri.Query);
        long Seconds(string name) => long.Parse(form[name], CultureInfo.InvariantCulture);
        var (start, end, step) = (Seconds("start"), Seconds("end"), Seconds("step"));
        Asked.Add((start, end, request));
        var steps = ((end - start) / step) + 1;
        if (Instead(steps) is { } other)
        {
            return other;
        }

        var result =
            from each in series.Reverse()
            let values = (from index in Enumerable.Range(0, (int)steps)
                          let time = start + (index * step)
                          where each.Value(time) is not null
                          let text = each.Value(time).Value.ToString(CultureInfo.InvariantCulture).Replace("inity", "")
                          select new object[] { time, text }).ToArray()
            where values.Length > 0
            select new { metric = new Dictionary<string, string> { ["host"] = each.Host, ["__name__"] = "lag" }, values };
        var reply = Reply(
            200, JsonSerializer.Serialize(new { status = "success", warnings = Warnings, data = new { resultType = "matrix", result } }));
        reply.Headers.Date = Date;
        return reply;
    }
}
