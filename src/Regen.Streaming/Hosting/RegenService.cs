using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Regen.Streaming;

/// <summary>Ties a pipeline to a host: its lifetime, instruments, meter factory, clock, checkpoint store and log.</summary>
internal sealed class RegenService : IHostedLifecycleService, IDisposable
{
    private static readonly TimeSpan HealthPeriod = TimeSpan.FromMinutes(1);

    private readonly RegenSettings _settings;
    private readonly ILogger _logger;
    private readonly IMeterFactory? _meters;
    private readonly Meter _meter;
    private InstrumentListener[] _listeners = [];
    private Schedule? _healthTimer;
    private Task _watching = Task.CompletedTask;
    private long _droppedLogged;
    private long _refusedLogged;
    private bool _missingLogged;

    public RegenService(RegenSettings settings, IServiceProvider services)
    {
        _settings = settings;
        _logger = services.GetService<ILoggerFactory>()?.CreateLogger(PipelineMeter.Name) ?? NullLogger.Instance;
        _meters = services.GetService<IMeterFactory>();
        _meter = _meters?.Create(PipelineMeter.Name) ?? new Meter(PipelineMeter.Name);
        TimeProvider clock = services.GetService<TimeProvider>() ?? TimeProvider.System;
        MonitorOptions monitor = settings.Monitor with { OnLimit = limit => _logger.SeriesStopped(limit.Message) };
        Pipeline = new IntervalPipeline(monitor, new PipelineOptions
        {
            Capacity = settings.Capacity,
            Clock = clock,
            Checkpoints = services.GetService<ICheckpointStore>() ?? services.GetService<IAsyncCheckpointStore>(),
            Sinks = [.. services.GetServices<IMonitorSink>()],
            Meter = _meter,
            NeverWaitForReader = true,
            SkipsOtherUnits = true,
            Listener = new EventLogger(_logger),
            Log = RunLog.To(_logger, clock),
        });
        try
        {
            foreach (InstrumentSource source in settings.Instruments)
            {
                Pipeline.Worker.Describe(source);
            }

            if (!settings.Notifications.IsEmpty)
            {
                IHostNotifications.Find().Start(Pipeline, settings.Notifications);
            }
        }
        catch (Exception e)
        {
            // A pipeline that has failed saves nothing, so the checkpoint is left as it is.
            Pipeline.Worker.Abort(e);
            throw;
        }

        _refusedLogged = Pipeline.Refused;
    }

    public IntervalPipeline Pipeline { get; }

    // Starting and Stopped come before and after every other service, whose first and last measurements are so heard.
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        _listeners = [.. _settings.Instruments.Select(source => new InstrumentListener(Pipeline, source, _logger, _meters))];
        _healthTimer = Schedule.Every(Pipeline.Clock, HealthPeriod, LogHealth);
        _watching = LogFailureAsync();
        return Task.CompletedTask;
    }

    public async Task StoppedAsync(CancellationToken cancellationToken)
    {
        StopInput();
        await _watching.WaitAsync(cancellationToken).ConfigureAwait(false);
        LogHealth();
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose()
    {
        StopInput();

        // This does nothing to a meter that the factory owns.
        _meter.Dispose();
    }

    private void StopInput()
    {
        _healthTimer?.Dispose();
        Array.ForEach(_listeners, listener => listener.Dispose());
        _ = Pipeline.CompleteAsync();
    }

    /// <summary>A monitor that fails says so, and leaves the application running.</summary>
    private async Task LogFailureAsync()
    {
        await Pipeline.Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (Pipeline.Completion.Exception?.InnerException is { } error)
        {
            _logger.PipelineFailed(error);
        }
    }

    private void LogHealth()
    {
        if (Growth(ref _droppedLogged, Pipeline.Dropped) is > 0 and long dropped && !Pipeline.Completion.IsFaulted)
        {
            _logger.Dropped(dropped);
        }

        if (Growth(ref _refusedLogged, Pipeline.Refused) is > 0 and long refused)
        {
            _logger.Refused(refused);
        }

        if (!Interlocked.Exchange(ref _missingLogged, true))
        {
            foreach (InstrumentListener listener in _listeners.Where(
                listener => !listener.HasFound && !Pipeline.Worker.IsOfQueue(listener.Source)))
            {
                _logger.InstrumentMissing(listener.Source.Name);
            }
        }
    }

    private static long Growth(ref long logged, long now) => now - Interlocked.Exchange(ref logged, now);
}
