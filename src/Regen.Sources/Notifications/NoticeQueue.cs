using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>The events that one receiver has yet to take, oldest first. Thread-safe.</summary>
internal sealed class NoticeQueue
{
    /// <summary>Past this many, the oldest is given up.</summary>
    public const int Capacity = 10_000;

    /// <summary>An event that has waited for this long is given up, so that one that can never be delivered goes in the end.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    private readonly Lock _gate = new();
    private readonly List<Notice> _notices = [];

    // How often the receiver has failed on each alert's events. Only alerts that are in the queue are here.
    private readonly Dictionary<(SeriesIdentity, string), int> _failures = [];

    public int Count => Locked(() => _notices.Count);

    public Notice[] ToArray() => Locked(_notices.ToArray);

    /// <summary>Returns how many were given up to make room.</summary>
    public int Add(Notice notice) => Locked(() =>
    {
        _notices.Add(notice);
        if (_notices.Count <= Capacity)
        {
            return 0;
        }

        _failures.Remove(_notices[0].Alert);
        _notices.RemoveAt(0);
        return 1;
    });

    /// <summary>
    /// The events for the next message, which stay in the queue. The alerts that have failed least go first, so that an event which
    /// the receiver will never take holds up no others.
    /// </summary>
    public List<Notice> Peek(int mostBytes) => Locked(() =>
    {
        int FailuresOf(Notice notice) => _failures.GetValueOrDefault(notice.Alert);
        var (fewest, bytes) = (_failures.Count == 0 ? 0 : _notices.Min(FailuresOf), 0);
        return _notices.Where(notice => FailuresOf(notice) == fewest)
            .TakeWhile((notice, index) => (bytes += notice.Json.Length) <= mostBytes || index == 0).ToList();
    });

    public void Postpone(IEnumerable<Notice> notices)
    {
        var alerts = notices.Select(notice => notice.Alert).ToHashSet();
        lock (_gate)
        {
            foreach (var alert in _notices.Select(notice => notice.Alert).Where(alerts.Remove))
            {
                _failures[alert] = _failures.GetValueOrDefault(alert) + 1;
            }
        }
    }

    /// <summary>Returns how many were removed.</summary>
    public int RemoveAll(Predicate<Notice> match) => Locked(() =>
    {
        _notices.FindAll(match).ForEach(notice => _failures.Remove(notice.Alert));
        return _notices.RemoveAll(match);
    });

    private T Locked<T>(Func<T> action)
    {
        lock (_gate)
        {
            return action();
        }
    }
}
