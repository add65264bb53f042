using Regen.Cli.Output;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Web.Report;

/// <summary>Looks on while <c>analyze</c> reads its input once, and then writes the report.</summary>
internal sealed class ReportRecorder(ReportFile file, string source, MonitorOptions monitor, Shell shell) : IResultSink
{
    /// <summary>The series whose paths are recorded: the first to appear, since nobody knows yet which will matter.</summary>
    public const int MaxRecorded = 100;

    private readonly Dictionary<string, SeriesRecord> _records = [];
    private readonly LatestResults _latest = new();
    private FileSource? _watched;

    /// <summary>Joins a run that has not yet started.</summary>
    public void Watch(FileSource watched, SinkSet sinks)
    {
        _watched = watched;
        sinks.Add(this);
        watched.BatchAdded += Add;
    }

    public void Publish(SeriesResult result) => _latest.Publish(result);

    public void Remove(SeriesIdentity series) => _latest.Remove(series);

    public void Write(Conclusion conclusion)
    {
        shell.Output.Flush();
        var page = new ReportPage(source, monitor, conclusion, Evidence);
        file.Write(page.Write([.. _latest.InOrder().Select(result => result.Estimate)]));
        shell.Note($"Report: {file.Name}");
    }

    private (RegenerativeEstimator? Estimator, SeriesRecord? Record) Evidence(string series)
    {
        if (monitor.Run is not null)
        {
            return (null, null);
        }

        var estimator = (_watched!.Series.Find(series) ?? _watched.Series.Find(""))!.Estimator;

        // A series that was resumed from a checkpoint began before the recording did.
        var record = _records.GetValueOrDefault(estimator.Series) is { } whole && whole.Path.Count == estimator.Seen ? whole : null;
        record?.Complete();
        return (estimator, record);
    }

    private void Add(MeasurementBatch batch)
    {
        var values = batch.Values;
        var times = batch.Times;
        var states = batch.States;
        DateTimeOffset? now = monitor.Estimator.NeedsTime ? shell.Clock.GetUtcNow() : null;
        (string? Key, SeriesRecord? Record) current = default;
        for (var row = 0; row < values.Length; row++)
        {
            var key = batch.SeriesOf(row);
            if (!ReferenceEquals(key, current.Key))
            {
                current = (key, RecordOf(key));
            }

            current.Record?.Add(
                new Observation(values[row]) { Time = times.IsEmpty ? now : times[row], State = states.IsEmpty ? null : states[row] });
        }
    }

    private SeriesRecord? RecordOf(string key)
    {
        if (!_records.TryGetValue(key, out var record) && _records.Count < MaxRecorded)
        {
            _records[key] = record = new SeriesRecord(monitor.Estimator, key);
        }

        return record;
    }
}
