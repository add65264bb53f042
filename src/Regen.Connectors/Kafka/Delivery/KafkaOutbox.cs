using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Takes results and checkpoints off the reading thread, and keeps their order. Each passes first the listener and
/// then the brokers, on a thread for each, so that the listener still hears of idle series during an outage.
/// One thread calls it, and stops reading while <see cref="Backlog"/> is over <see cref="Capacity"/>.
/// </summary>
internal sealed class KafkaOutbox : IResultSink, IDisposable
{
    /// <summary>How many results may wait, besides those of one timed refresh.</summary>
    public const int Capacity = 10_000;

    /// <summary>How long a run that is ending waits for brokers that take nothing.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(5);

    private readonly KafkaClients _clients;
    private readonly IResultSink _listener;
    private readonly TopicPartition? _output;
    private readonly CancellationTokenSource _abandon = new();
    private readonly WorkLine _toListener;
    private readonly WorkLine _toBrokers;

    public KafkaOutbox(KafkaClients clients, IResultSink listener, RunHealth health)
    {
        _clients = clients;
        _listener = listener;
        _output = clients.Options.OutputTopic is { } topic ? new TopicPartition(topic, Partition.Any) : null;
        Writer = (clients.Options.OutputTopic ?? clients.Options.CheckpointTopic) is null ? null : new KafkaWriter(clients, health);
        _toListener = new WorkLine("regen results", _abandon.Token);
        _toBrokers = new WorkLine("regen Kafka writer", _abandon.Token);
    }

    /// <summary>Null if the run writes to no topic.</summary>
    public KafkaWriter? Writer { get; }

    /// <summary>Tells a job that the run is over, and that it should give up.</summary>
    public CancellationToken Abandoned => _abandon.Token;

    public long Backlog => _toListener.Waiting + _toBrokers.Waiting;

    /// <summary>Whether a timed refresh would only queue behind the one before. Put off, it gives later results.</summary>
    public bool IsBusy => _toListener.Waiting > 0 || _toBrokers.HoldsInput;

    public void Publish(SeriesResult result)
    {
        _toListener.Add(() =>
        {
            _listener.Publish(result);
            if (_output is not null)
            {
                _toBrokers.Add(() => Send(_output, result));
            }
        });
    }

    public void Remove(SeriesIdentity series)
    {
        _toListener.Add(() => _listener.Remove(series));
    }

    public void Announce(SeriesEvent news) => _toListener.Add(() => _listener.Announce(news));

    public void CaughtUp() => _toListener.Add(_listener.CaughtUp);

    /// <summary>Ends a round of results, without waiting.</summary>
    public void Flush() => AfterResults(() => { });

    /// <summary>Queues a job to be done once the listener and the brokers have every result so far.</summary>
    public void AfterResults(Action job)
    {
        _toListener.Add(() =>
        {
            _listener.Flush();
            _toBrokers.Add(() =>
            {
                Writer?.Flush(_abandon.Token);
                job();
            });
        });
    }

    /// <summary>Waits for the backlog to fall to a size, and says whether it did in time.</summary>
    public bool WaitForBacklog(long size, TimeSpan timeout)
    {
        var waited = Stopwatch.StartNew();
        while (Backlog > size && waited.Elapsed < timeout)
        {
            ThrowIfFailed();
            Thread.Sleep(Glance);
        }

        return Backlog <= size;
    }

    /// <summary>Waits a short while for the listener to have every result so far.</summary>
    public void WaitForListener() => SpinWait.SpinUntil(() => _toListener.Waiting == 0, TimeSpan.FromSeconds(1));

    /// <summary>
    /// Waits for all to be delivered: for the listener however long it takes, and for the brokers while they make progress.
    /// </summary>
    public void WaitUntilDelivered()
    {
        Flush();
        long progress;
        do
        {
            progress = BrokerProgress();
            if (WaitForBacklog(0, Patience))
            {
                return;
            }
        }
        while (_toListener.Waiting > 0 || progress != BrokerProgress());

        throw KafkaClients.Failure(
            ErrorCode.Local_TimedOut,
            $"Kafka at {_clients.Options.Brokers} did not take the last results or checkpoints. "
            + "The next run replays from the last checkpoint that it did take.");
    }

    public void ThrowIfFailed()
    {
        if ((_toListener.Failure ?? _toBrokers.Failure) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        _clients.ThrowIfFailed();
    }

    /// <summary>Drops whatever has not been delivered.</summary>
    public void Dispose()
    {
        _abandon.Cancel();
        _toListener.Dispose();
        _toBrokers.Dispose();
        Writer?.Dispose();
        _abandon.Dispose();
    }

    // One job may be a checkpoint of many chunks.
    private long BrokerProgress() => _toBrokers.Done + (Writer?.Acknowledged ?? 0);

    private void Send(TopicPartition output, SeriesResult result)
    {
        const int recordOverhead = 100;
        if (!ResultJson.IsStreamed(result))
        {
            return;
        }

        var (key, json) = (Encoding.UTF8.GetBytes(result.Estimate.Series), ResultJson.ToUtf8(result));
        if (key.Length + json.Length + recordOverhead <= _clients.Profiles.MaxRequestBytes)
        {
            Writer!.Send(output, key, json, _abandon.Token);
            return;
        }

        // Such a key would come back at every replay, so failing on it would stop its partition for good.
        _clients.Log.WarnSometimes(
            "large result",
            () => $"A series has a key of {key.Length} bytes, so its results are too large for '{output.Topic}' and are left out of it.");
    }
}
