using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;

namespace Regen.Mock;

/// <summary>
/// librdkafka's mock cluster: brokers on loopback that speak the real protocol, so other processes can connect too.
/// It keeps the last 5 MiB of each partition, and does not compact. The tests and the benchmark link to this file.
/// </summary>
internal sealed class MockCluster : IDisposable
{
    private const string Library = "librdkafka";
    private const int AllBrokers = -1;

    private readonly nint _owner;
    private readonly nint _cluster;

    static MockCluster() =>
        NativeLibrary.SetDllImportResolver(typeof(MockCluster).Assembly, (name, _, _) => name == Library ? LoadClientLibrary() : 0);

    public MockCluster(int brokers = 1)
    {
        // A cluster hangs off a client handle, which it uses for its own bookkeeping and nothing else.
        // It has no brokers to connect to, and would say so at the default log level.
        var error = new byte[512];
        var settings = rd_kafka_conf_new();
        _ = rd_kafka_conf_set(settings, Utf8("log_level"), Utf8("0"), error, (nuint)error.Length);
        _owner = rd_kafka_new(0, settings, error, (nuint)error.Length);
        _cluster = _owner == 0 ? 0 : rd_kafka_mock_cluster_new(_owner, brokers);
        if (_cluster == 0)
        {
            throw new InvalidOperationException($"The mock cluster did not start. {Encoding.UTF8.GetString(error).TrimEnd('\0')}");
        }

        Brokers = Marshal.PtrToStringUTF8(rd_kafka_mock_cluster_bootstraps(_cluster))!;
        rd_kafka_mock_group_initial_rebalance_delay_ms(_cluster, 0);
    }

    /// <summary>The addresses to give a client.</summary>
    public string Brokers { get; }

    public void CreateTopic(string topic, int partitions) => Check(rd_kafka_mock_topic_create(_cluster, Utf8(topic), partitions, 1));

    /// <summary>Drops a broker's connections and refuses new ones. Brokers are numbered from 1.</summary>
    public void TakeDown(int broker = AllBrokers) => Check(rd_kafka_mock_broker_set_down(_cluster, broker));

    public void BringUp(int broker = AllBrokers) => Check(rd_kafka_mock_broker_set_up(_cluster, broker));

    /// <summary>Moves a partition to a broker, or leaves it with no leader if that is -1.</summary>
    public void SetLeader(string topic, int partition, int broker) =>
        Check(rd_kafka_mock_partition_set_leader(_cluster, Utf8(topic), partition, broker));

    public void SetCoordinator(string group, int broker) =>
        Check(rd_kafka_mock_coordinator_set(_cluster, Utf8("group"), Utf8(group), broker));

    /// <summary>Does what retention does to the records before an offset.</summary>
    public void DeleteRecords(string topic, int partition, long before) =>
        Check(rd_kafka_mock_partition_delete_records(_cluster, Utf8(topic), partition, before));

    /// <summary>Answers the next requests of a kind, named by its protocol number, with these errors.</summary>
    public void FailNext(short apiKey, params ErrorCode[] errors) =>
        rd_kafka_mock_push_request_errors_array(_cluster, apiKey, (nuint)errors.Length, errors);

    public void Dispose()
    {
        rd_kafka_mock_cluster_destroy(_cluster);
        rd_kafka_destroy(_owner);
    }

    /// <summary>The client's package holds several builds for Linux, and which of them loads depends on the system's libraries.</summary>
    private static nint LoadClientLibrary()
    {
        string[] names = [Library, "centos8-librdkafka", "alpine-librdkafka"];
        foreach (var name in names)
        {
            if (NativeLibrary.TryLoad(name, typeof(Handle).Assembly, null, out var library))
            {
                return library;
            }
        }

        throw new DllNotFoundException($"None of {string.Join(", ", names)} loads on {RuntimeInformation.RuntimeIdentifier}.");
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static void Check(ErrorCode code)
    {
        if (code != ErrorCode.NoError)
        {
            throw new KafkaException(code);
        }
    }

    [DllImport(Library)]
    private static extern nint rd_kafka_conf_new();

    [DllImport(Library)]
    private static extern int rd_kafka_conf_set(nint settings, byte[] name, byte[] value, byte[] error, nuint errorSize);

    [DllImport(Library)]
    private static extern nint rd_kafka_new(int type, nint settings, byte[] error, nuint errorSize);

    [DllImport(Library)]
    private static extern void rd_kafka_destroy(nint client);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_cluster_new(nint client, int brokers);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_cluster_destroy(nint cluster);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_cluster_bootstraps(nint cluster);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_group_initial_rebalance_delay_ms(nint cluster, int delay);

    [DllImport(Library)]
    private static extern ErrorCode rd_kafka_mock_topic_create(nint cluster, byte[] topic, int partitions, int replicas);

    [DllImport(Library)]
    private static extern ErrorCode rd_kafka_mock_broker_set_down(nint cluster, int broker);

    [DllImport(Library)]
    private static extern ErrorCode rd_kafka_mock_broker_set_up(nint cluster, int broker);

    [DllImport(Library)]
    private static extern ErrorCode rd_kafka_mock_partition_set_leader(nint cluster, byte[] topic, int partition, int broker);

    [DllImport(Library)]
    private static extern ErrorCode rd_kafka_mock_coordinator_set(nint cluster, byte[] keyType, byte[] key, int broker);

    [DllImport(Library)]
    private static extern ErrorCode rd_kafka_mock_partition_delete_records(nint cluster, byte[] topic, int partition, long before);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_push_request_errors_array(nint cluster, short apiKey, nuint count, ErrorCode[] errors);
}
