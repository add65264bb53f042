using System.Collections.Concurrent;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>What is firing in a pipeline, for code that reacts to it: as a flag to ask, and as a stream. Thread-safe.</summary>
internal sealed class AlertBoard : IObservable<SeriesEvent>
{
    private const int MostWaiting = 100_000;

    private readonly Lock _gate = new();
    private readonly IncidentLog _log = new();
    private readonly List<Channel<SeriesEvent>> _subscribers = [];

    // The open incidents of each rule: by series, and under a null series in all. It is written under the lock, and read without.
    private readonly ConcurrentDictionary<(AlertRule Rule, string? Series), int> _open = new();
    private readonly Dictionary<string, AlertRule?> _rulesByText = [];
    private bool _hasEnded;

    /// <summary>The events that end a log's open incidents when monitoring stops.</summary>
    public static IEnumerable<SeriesEvent> Ends(IncidentLog log, DateTimeOffset? time) => log.Open().Select(incident =>
        incident.Fired.Cleared(time > incident.Fired.Time ? time : incident.Fired.Time, "The monitor has stopped."));

    public bool IsFiring(AlertRule rule, string? series) => _open.ContainsKey((rule, series));

    public void Announce(SeriesEvent news)
    {
        lock (_gate)
        {
            if (news.Kind == SeriesEventKind.Changed || _log.Add(news))
            {
                Tell(news);
            }
        }
    }

    /// <summary>Tells a sink that comes late of the incidents so far.</summary>
    public void Replay(IResultSink sink)
    {
        foreach (SeriesEvent news in _log.All().SelectMany(incident => incident.Events))
        {
            sink.Announce(news with { IsRestored = true });
        }
    }

    /// <summary>Ends the open incidents for the code that is listening. In a checkpoint they stay open.</summary>
    public void End(DateTimeOffset now)
    {
        lock (_gate)
        {
            foreach (SeriesEvent end in _hasEnded ? [] : Ends(_log, now))
            {
                Tell(end);
            }

            _hasEnded = true;
            _subscribers.ForEach(waiting => waiting.Writer.TryComplete());
        }
    }

    public IDisposable Subscribe(IObserver<SeriesEvent> observer)
    {
        ArgumentNullException.ThrowIfNull(observer);
        var waiting = Channel.CreateUnbounded<SeriesEvent>();
        lock (_gate)
        {
            if (_hasEnded)
            {
                return Observable.Empty<SeriesEvent>().Subscribe(observer);
            }

            _log.Open().ForEach(incident => waiting.Writer.TryWrite(incident.Fired));
            _subscribers.Add(waiting);
        }

        IDisposable delivery = Observable.Create<SeriesEvent>((target, stop) => DeliverAsync(waiting, target, stop)).Subscribe(observer);
        return StableCompositeDisposable.Create(delivery, Disposable.Create(() => Unsubscribe(waiting)));
    }

    private async Task DeliverAsync(Channel<SeriesEvent> waiting, IObserver<SeriesEvent> observer, CancellationToken stop)
    {
        try
        {
            await foreach (SeriesEvent news in waiting.Reader.ReadAllAsync(stop).ConfigureAwait(false))
            {
                observer.OnNext(news);
            }
        }
        finally
        {
            Unsubscribe(waiting);
        }
    }

    private void Unsubscribe(Channel<SeriesEvent> waiting)
    {
        lock (_gate)
        {
            _subscribers.Remove(waiting);
        }
    }

    private void Tell(SeriesEvent news)
    {
        if (news.Rule is { } text && RuleOf(text) is { } rule)
        {
            Count((rule, news.Series), news.Kind);
            Count((rule, null), news.Kind);
        }

        foreach (Channel<SeriesEvent> waiting in _subscribers)
        {
            _ = waiting.Reader.Count < MostWaiting
                ? waiting.Writer.TryWrite(news)
                : waiting.Writer.TryComplete(new InvalidOperationException("A subscriber has fallen too far behind the events."));
        }
    }

    private AlertRule? RuleOf(string text) => _rulesByText.TryGetValue(text, out AlertRule? rule)
        ? rule
        : _rulesByText[text] = AlertRule.TryParse(text, out rule) ? rule : null;

    private void Count((AlertRule, string?) key, SeriesEventKind kind)
    {
        int open = _open.GetValueOrDefault(key) + (kind == SeriesEventKind.Fired ? 1 : -1);
        if (open > 0)
        {
            _open[key] = open;
        }
        else
        {
            _open.TryRemove(key, out _);
        }
    }
}
