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

    public string[] Warnings { get; set; } = [];

    public bool IsPartial { get; set; }

    /// <summary>The seconds between samples. A point shows the latest sample, whose time is a multiple of this.</summary>
    public int ScrapeInterval { get; init; } = 1;

    /// <summary>How many seconds before its clock the server evaluates an instant query, as VictoriaMetrics does.</summary>
    public int Delay { get; init; }

    public DateTimeOffset? Date { get; set; }

    public static HttpResponseMessage Reply(int code, string body) => new((HttpStatusCode)code) { Content = new StringContent(body) };

    public static HttpResponseMessage Error(int code, string errorType, string error) =>
        Reply(code, JsonSerializer.Serialize(new { status = "error", errorType, error }));

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var form = HttpUtility.ParseQueryString(
            request.Content is { } body ? await body.ReadAsStringAsync(cancellationToken) : request.RequestUri.Query);
        if (form["query"] == "vector(time())")
        {
            return Reply(200, $$$"""{"status":"success","data":{"result":[{"metric":{},"value":[1000,"{{{1000 - Delay}}}"]}]}}""");
        }

        long Seconds(string name) => long.Parse(form[name], CultureInfo.InvariantCulture);
        var (start, end, step) = (Seconds("start"), Seconds("end"), Seconds("step"));
        var steps = ((end - start) / step) + 1;
        var asksForTimes = form["query"].StartsWith("timestamp(", StringComparison.Ordinal);
        if (!asksForTimes)
        {
            Asked.Add((start, end, request));
            if (Instead(steps) is { } other)
            {
                return other;
            }
        }

        var result =
            from each in series.Reverse()
            let values = (from index in Enumerable.Range(0, (int)steps)
                          let time = start + (index * step)
                          let sampledAt = time - (time % ScrapeInterval)
                          where each.Value(sampledAt) is not null
                          let value = asksForTimes ? sampledAt : each.Value(sampledAt).Value
                          let text = value.ToString(CultureInfo.InvariantCulture).Replace("inity", "")
                          select new object[] { time, text }).ToArray()
            where values.Length > 0
            select new { metric = new Dictionary<string, string> { ["host"] = each.Host, ["__name__"] = "lag" }, values };
        var data = new { resultType = "matrix", result };
        var reply = Reply(200, JsonSerializer.Serialize(new { status = "success", warnings = Warnings, isPartial = IsPartial, data }));
        reply.Headers.Date = Date;
        return reply;
    }
}
