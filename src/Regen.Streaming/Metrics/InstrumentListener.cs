using System.Diagnostics.Metrics;
using System.Numerics;
using Microsoft.Extensions.Logging;

namespace Regen.Streaming;

/// <summary>Writes one instrument's measurements to a pipeline. The thread that records one never waits for room.</summary>
internal sealed class InstrumentListener : IDisposable
{
    private static readonly Type[] Levels =
        [typeof(Histogram<>), typeof(Gauge<>), typeof(ObservableGauge<>), typeof(ObservableUpDownCounter<>)];

    // How long the conditions have to be met, before one that never was gets a warning.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly MeterListener _listener = new();
    private readonly IntervalPipeline _pipeline;
    private readonly InstrumentSource _source;
    private readonly TagFilter _filter;
    private readonly ILogger _logger;
    private readonly object? _scope;
    private readonly Schedule _poll;
    private readonly long _startedAt;
    private bool _pollFailed;
    private bool _hasDoubted;

    /// <param name="pipeline">Where measurements go.</param>
    /// <param name="source">The instrument, already validated.</param>
    /// <param name="logger">Told what is heard, and what cannot be.</param>
    /// <param name="scope">The host's meter factory, if any, so that other hosts in the process are not heard.</param>
    public InstrumentListener(IntervalPipeline pipeline, InstrumentSource source, ILogger logger, object? scope)
    {
        (_pipeline, _source, _logger, _scope) = (pipeline, source, logger, scope);
        _filter = new TagFilter(source);
        _startedAt = pipeline.Clock.GetTimestamp();
        _listener.InstrumentPublished = Consider;
        Hear<byte>();
        Hear<short>();
        Hear<int>();
        Hear<long>();
        Hear<float>();
        Hear<double>();
        Hear<decimal>();
        _listener.Start();
        _poll = Schedule.Every(pipeline.Clock, source.Poll, Poll);
    }

    public delegate bool Filter(Instrument instrument, ReadOnlySpan<KeyValuePair<string, object?>> tags);

    /// <summary>Whether an instrument of that name has turned up.</summary>
    public bool HasFound { get; private set; }

    /// <summary>An instrument of that name whose measurements are changes or running totals, if one has turned up.</summary>
    public Instrument? Unsuitable { get; private set; }

    public InstrumentSource Source => _source;

    public void Dispose()
    {
        _poll.Dispose();
        _listener.Dispose();
        WarnOfDoubts();
    }

    private void Consider(Instrument instrument, MeterListener listener)
    {
        Meter meter = instrument.Meter;
        if (!SameName(instrument.Name, _source.Name) || !SameName(meter.Name, _source.Meter ?? meter.Name)
            || (_scope is not null && meter.Scope is not null && meter.Scope != _scope))
        {
            return;
        }

        HasFound = true;
        EstimatorOptions estimator = _source.Estimator ?? _pipeline.Run.Monitor.Estimator;
        Type? kind = instrument.GetType() is { IsGenericType: true } type ? type.GetGenericTypeDefinition() : null;
        if (Levels.Contains(kind) || (estimator.Counter && kind == typeof(ObservableCounter<>)))
        {
            listener.EnableMeasurementEvents(instrument, new Origin(_source, instrument.Unit, estimator.NeedsTime));
            _logger.Listening(instrument.Name, meter.Name);
        }
        else
        {
            Unsuitable = instrument;
            _logger.UnsuitableInstrument(instrument.Name, meter.Name);
        }
    }

    private static bool SameName(string a, string b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

    private void Hear<T>()
        where T : struct, INumberBase<T> =>
        _listener.SetMeasurementEventCallback<T>((instrument, value, tags, origin) =>
        {
            if (_filter.Keeps(tags) && (_source.IncludeProbes || _pipeline.IsProbe?.Invoke(instrument, tags) != true))
            {
                var observation = new Observation(double.CreateSaturating(value)) { Outcome = _filter.OutcomeOf(tags) };
                _pipeline.TryWrite(SeriesKey.Of(_source, tags), observation, (Origin?)origin);
            }
        });

    /// <summary>Speaks once, of the conditions that look misspelt.</summary>
    private void WarnOfDoubts()
    {
        if (!_hasDoubted && _filter.Doubts().ToList() is [_, ..] doubts && !Interlocked.Exchange(ref _hasDoubted, true))
        {
            doubts.ForEach(_pipeline.Run.Log.Warn);
        }
    }

    private void Poll()
    {
        if (_pipeline.Clock.GetElapsedTime(_startedAt) >= Patience)
        {
            WarnOfDoubts();
        }

        try
        {
            _listener.RecordObservableInstruments();
            _pollFailed = false;
        }
        catch (AggregateException e)
        {
            // The gauge is someone else's code, and on a timer's thread its exception would end the process.
            if (!_pollFailed)
            {
                _logger.PollFailed(e.InnerExceptions[0], _source.Name);
            }

            _pollFailed = true;
        }
    }
}
