using Regen.State;
using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>
/// Passes a run's <c>fired</c> and <c>cleared</c> events to each receiver's <see cref="Courier"/>, and keeps what is undelivered in the
/// checkpoint. Until the run has caught up with its input it holds them back, and forgets the incidents that end meanwhile.
/// </summary>
internal sealed class Notifier : IResultSink, ICheckpointPart, IDisposable
{
    // At the end of a run: how long to wait for a delivery, and for all of them. Kubernetes kills a pod 30 s after asking it to stop.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5), LongestSettling = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(20);

    private readonly Lock _gate = new();
    private readonly RunHealth _health;
    private readonly RunLog _log;
    private readonly TimeProvider _clock;
    private readonly Courier[] _couriers;

    // The alerts that fire now, by id: those that the couriers have been given, and those held back. The series bound both.
    private readonly Dictionary<string, Notice> _told = [];
    private readonly Dictionary<string, Notice> _held = [];
    private volatile bool _hasCaughtUp;
    private bool _isDisposed;
    private long _revision;

    public Notifier(IEnumerable<Receiver> receivers, RunHealth health, RunLog log, TimeProvider clock)
    {
        (_health, _log, _clock) = (health, log, clock);
        _couriers = [.. receivers.Select(receiver => new Courier(receiver, Firing, OnAttempt, health, log, clock))];
        health.NotificationsWaiting = () => Waiting;
    }

    public string Name => "notifications";

    public long Revision => Interlocked.Read(ref _revision);

    private int Waiting => _couriers.Sum(courier => courier.Queue.Count);

    public void Publish(SeriesResult result)
    {
    }

    public void Announce(SeriesEvent news)
    {
        if (news.Kind == SeriesEventKind.Changed)
        {
            return;
        }

        var notice = new Notice(news, _clock.GetUtcNow());
        lock (_gate)
        {
            if (notice.IsFiring && _told.ContainsKey(notice.Id))
            {
                return;
            }

            // The checkpoint's incidents are held too. One that is still open, and that nobody was told of, is news.
            if (notice.IsFiring && (!_hasCaughtUp || news.IsRestored))
            {
                _held.TryAdd(notice.Id, notice);
            }
            else if (notice.IsFiring || (!_held.Remove(notice.Id) && (!news.IsRestored || _told.ContainsKey(notice.Id))))
            {
                Send(notice);
            }
        }
    }

    public void CaughtUp()
    {
        _hasCaughtUp = true;
        Flush();
    }

    public void Flush()
    {
        lock (_gate)
        {
            if (_hasCaughtUp && _held.Count > 0)
            {
                _held.Values.OrderBy(notice => notice.MadeAt).ToList().ForEach(Send);
            }
        }
    }

    public byte[] Save(Predicate<SeriesIdentity> isOfCheckpoint)
    {
        var writer = new StateWriter();
        void Write(int tag, IEnumerable<Notice> notices) =>
            Notice.WriteAll(writer, tag, notices.Where(each => isOfCheckpoint(each.Series)));

        lock (_gate)
        {
            Write(1, _told.Values);
            Write(2, _held.Values);
            foreach (var courier in _couriers)
            {
                using var section = writer.Open(3);
                writer.Write(1, courier.Name);
                Write(2, courier.Queue.ToArray());
            }
        }

        return writer.Written.ToArray();
    }

    public void Restore(byte[] saved)
    {
        var reader = new StateReader(saved);
        var (told, held) = (Notice.ReadAll(reader, 1), Notice.ReadAll(reader, 2));
        Dictionary<string, List<Notice>> queues = [];
        for (var left = reader.CountOf(3); left > 0; left--)
        {
            using var section = reader.Open(3);
            queues[reader.ReadString(1) ?? ""] = Notice.ReadAll(reader, 2);
        }

        lock (_gate)
        {
            told.ForEach(notice => _told[notice.Id] = notice);
            foreach (var courier in _couriers)
            {
                // A receiver that is new has yet to hear of the alerts that fire.
                (queues.Remove(courier.Name, out var queue) ? queue : told).ForEach(courier.Add);
                courier.Wake();
            }

            held.ForEach(notice => _held[notice.Id] = notice);
            told.ForEach(notice => _held.Remove(notice.Id));
        }

        foreach (var (name, queue) in queues.Where(each => each.Value.Count > 0))
        {
            _log.Warn($"The checkpoint holds notifications for the {name}, which this run does not have. Given up: {queue.Count}.");
        }
    }

    /// <summary>Delivers what is waiting without the usual pauses, for as long as the receivers keep taking it.</summary>
    public void Settle()
    {
        Array.ForEach(_couriers, courier => courier.Hurry());
        var started = _clock.GetTimestamp();
        var (fewest, progressAt) = (Waiting, started);
        while (fewest > 0 && _clock.GetElapsedTime(progressAt) < Patience && _clock.GetElapsedTime(started) < LongestSettling)
        {
            Thread.Sleep(Glance);
            (fewest, progressAt) = Waiting is var waiting && waiting < fewest ? (waiting, _clock.GetTimestamp()) : (fewest, progressAt);
        }
    }

    public void Release(Predicate<SeriesIdentity> hasMoved, bool isSaved)
    {
        lock (_gate)
        {
            foreach (var notice in _told.Values.Concat(_held.Values).Where(notice => hasMoved(notice.Series)).ToList())
            {
                _told.Remove(notice.Id);
                _held.Remove(notice.Id);
            }

            Array.ForEach(_couriers, courier => courier.Queue.RemoveAll(notice => isSaved && hasMoved(notice.Series)));
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
        {
            return;
        }

        Array.ForEach(_couriers, courier => courier.Dispose());
        foreach (var courier in _couriers.Where(courier => courier.Queue.Count > 0))
        {
            _log.Warn($"Notifications that the {courier.Name} has not taken: {Excerpt.Count(courier.Queue.Count)}. "
                + "If there is a checkpoint, the next run sends them.");
        }
    }

    private void Send(Notice notice)
    {
        _revision++;
        _held.Remove(notice.Id);
        if (notice.IsFiring)
        {
            _told[notice.Id] = notice;
        }
        else
        {
            _told.Remove(notice.Id);
        }

        Array.ForEach(_couriers, courier => courier.Add(notice));
    }

    private Notice[] Firing()
    {
        lock (_gate)
        {
            return [.. _told.Values];
        }
    }

    private void OnAttempt(bool hasDelivered)
    {
        lock (_gate)
        {
            _revision += hasDelivered ? 1 : 0;
            var problems = string.Join(' ', _couriers.Select(courier => courier.Problem).OfType<string>());
            _health.Report(RunPart.Notifications, problems.Length > 0 ? problems : null);
        }
    }
}
