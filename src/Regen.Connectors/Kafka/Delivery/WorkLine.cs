using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>A thread that does jobs in the order given, until one fails.</summary>
internal sealed class WorkLine : IDisposable
{
    private readonly ResultBuffer<Action> _jobs = new(KafkaOutbox.Capacity);
    private readonly Thread _thread;
    private readonly CancellationToken _abandon;
    private volatile Exception? _failure;
    private long _given;
    private long _done;

    public WorkLine(string name, CancellationToken abandon)
    {
        _abandon = abandon;
        _thread = new Thread(Work) { Name = name, IsBackground = true };
        _thread.Start();
    }

    /// <summary>Jobs finished so far.</summary>
    public long Done => Volatile.Read(ref _done);

    /// <summary>Jobs given and not finished; never too few.</summary>
    public long Waiting
    {
        get
        {
            var done = Done;
            return Volatile.Read(ref _given) - done;
        }
    }

    public bool HoldsInput => _jobs.HoldsInput;

    public Exception? Failure => _failure;

    public void Add(Action job)
    {
        Interlocked.Increment(ref _given);
        _jobs.Add(job);
    }

    /// <summary>Waits for the thread, which ends after the job in hand once it has been told to abandon the rest.</summary>
    public void Dispose() => _thread.Join();

    private void Work()
    {
        try
        {
            while (_jobs.WaitToReadAsync(_abandon).AsTask().GetAwaiter().GetResult())
            {
                while (!_abandon.IsCancellationRequested && _jobs.TryRead(out var job))
                {
                    job();
                    Interlocked.Increment(ref _done);
                }
            }
        }
        catch (Exception e)
        {
            // The thread that reads from Kafka throws it again.
            _failure = e;
        }
    }
}
