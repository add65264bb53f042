using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Regen.Kafka.Tests.Contract;

/// <summary>Answers Prometheus's range queries on loopback, with the rows that lie in the range.</summary>
internal sealed class RowServer : IDisposable
{
    private readonly WebApplication _app;

    public RowServer(Row[] rows)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.MapGet("/api/v1/query_range", (HttpRequest request) =>
        {
            double Seconds(string name) => double.Parse(request.Query[name], CultureInfo.InvariantCulture);
            var (start, end) = (Seconds("start"), Seconds("end"));
            var result =
                from row in rows
                let time = row.Time.ToUnixTimeSeconds()
                where time >= start && time <= end
                group new object[] { time, row.Value.ToString("R", CultureInfo.InvariantCulture) } by (row.Label, row.Text) into series
                let metric = new Dictionary<string, string> { ["__name__"] = "wait", [series.Key.Label] = series.Key.Text }
                select new { metric, values = series.ToArray() };
            return new { status = "success", data = new { resultType = "matrix", result } };
        });
        _app.Start();
    }

    public Uri Url => new(_app.Urls.Single());

    public void Dispose() => ((IDisposable)_app).Dispose();
}
