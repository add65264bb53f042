using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Regen.Streaming;

namespace Regen.AspNetCore.Objectives;

/// <summary>Times the requests of an app that has objectives, outside all of its own middleware. Other apps get no middleware.</summary>
internal sealed class ObjectiveMiddleware(IntervalPipeline pipeline) : IStartupFilter, IDisposable
{
    // Requests beyond this many at once are still timed, but they allocate, and are not counted until they end.
    private const int MostKept = 16_384;

    private readonly ObjectiveSeries _series = new(pipeline);
    private readonly ConcurrentQueue<TimedRequest> _kept = [];
    private readonly ConcurrentQueue<TimedRequest> _free = [];
    private Schedule? _timer;

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        // This is called when the app is built, by which time its endpoints are known.
        app.Use(rest => Around(rest, app.ApplicationServices.GetService<EndpointDataSource>()?.Endpoints ?? []));
        next(app);
    };

    /// <exception cref="InvalidOperationException">An objective is not valid.</exception>
    public RequestDelegate Around(RequestDelegate rest, IEnumerable<Endpoint> endpoints)
    {
        if (!_series.Start(endpoints))
        {
            return rest;
        }

        _timer ??= Schedule.Every(pipeline.Clock, TimeSpan.FromSeconds(1), RecordHanging);
        return context => (_free.TryDequeue(out TimedRequest? request) ? request : NewRequest()).Run(context, rest);
    }

    public void Dispose() => _timer?.Dispose();

    private TimedRequest NewRequest()
    {
        if (_kept.Count >= MostKept)
        {
            return new(_series, pipeline.Clock, release: _ => { });
        }

        var request = new TimedRequest(_series, pipeline.Clock, _free.Enqueue);
        _kept.Enqueue(request);
        return request;
    }

    private void RecordHanging()
    {
        foreach (TimedRequest request in _kept)
        {
            request.RecordIfHanging();
        }
    }
}

/// <summary><c>AddRegen</c> finds this type by its name.</summary>
internal sealed class ObjectiveServices : IHostExtension
{
    public void AddTo(IServiceCollection services) => services.AddSingleton<IStartupFilter, ObjectiveMiddleware>();
}
