using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Regen.AspNetCore.Objectives;

/// <summary>
/// Times one request at a time, and is used again, so that a request allocates nothing. While the request runs it stands in as the
/// request's endpoint feature. That is how it learns the endpoint that was first chosen, which an error page later replaces.
/// </summary>
internal sealed class TimedRequest(ObjectiveSeries series, TimeProvider clock, Action<TimedRequest> release) : IEndpointFeature
{
    private const long Recorded = long.MinValue;

    private readonly EndpointHolder _spare = new();
    private HttpContext? _context;
    private IEndpointFeature? _inner;
    private Task? _running;
    private volatile EndpointObjectives? _objectives;

    // Whoever swaps this for Recorded records the request: its own end, or the timer that looks for ones that hang.
    private long _started = Recorded;

    public Endpoint? Endpoint
    {
        get => (_inner ?? _spare).Endpoint;
        set
        {
            (_inner ?? _spare).Endpoint = value;
            _objectives ??= value is null ? null : series.Of(value);
        }
    }

    public Task Run(HttpContext context, RequestDelegate next)
    {
        (_context, _inner) = (context, context.Features[typeof(IEndpointFeature)] as IEndpointFeature);
        context.Features[typeof(IEndpointFeature)] = this;
        Volatile.Write(ref _started, clock.GetTimestamp());
        Task running;
        try
        {
            running = _running = next(context);
        }
        catch (Exception e)
        {
            running = _running = Task.FromException(e);
        }

        // To await the task would allocate. The server calls this back once it has awaited the task itself.
        if (running.IsCompleted)
        {
            _ = End(this);
        }
        else
        {
            context.Response.OnCompleted(End, this);
        }

        return running;
    }

    /// <summary>Records the request as it is if it has run for too long. Any thread may call it.</summary>
    public void RecordIfHanging()
    {
        long started = Volatile.Read(ref _started);
        if (started != Recorded && _objectives is { } objectives && clock.GetElapsedTime(started) is var duration
            && duration >= objectives.HangsAfter && Interlocked.CompareExchange(ref _started, Recorded, started) == started)
        {
            objectives.Record(duration, isError: false);
        }
    }

    private static Task End(object state)
    {
        ((TimedRequest)state).End();
        return Task.CompletedTask;
    }

    private void End()
    {
        HttpContext context = _context!;
        if (Interlocked.Exchange(ref _started, Recorded) is var started and not Recorded && _objectives is { } objectives)
        {
            objectives.Record(clock.GetElapsedTime(started), IsError(context, objectives));
        }

        // The server's own metrics read the endpoint after this.
        context.Features[typeof(IEndpointFeature)] = _inner ?? new EndpointHolder { Endpoint = _spare.Endpoint };
        (_context, _inner, _running, _objectives, _spare.Endpoint) = (null, null, null, null, null);
        release(this);
    }

    private bool IsError(HttpContext context, EndpointObjectives objectives) => _running switch
    {
        { IsCompletedSuccessfully: true } => objectives.IsError(context.Response.StatusCode),
        { Exception.InnerException: BadHttpRequestException refused } => objectives.IsError(refused.StatusCode),
        { IsCanceled: true } or { Exception.InnerException: OperationCanceledException or IOException }
            when context.RequestAborted.IsCancellationRequested => objectives.IsError(StatusCodes.Status499ClientClosedRequest),
        _ => true,
    };

    private sealed class EndpointHolder : IEndpointFeature
    {
        public Endpoint? Endpoint { get; set; }
    }
}
