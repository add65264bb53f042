using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Regen.Kafka.Tests;

/// <summary>
/// Apache Kafka 0.9.0.1 and its ZooKeeper, on loopback, from the folder that REGEN_TEST_KAFKA_HOME names. They start when the
/// first test asks. That version cannot be managed through the client, so its own command-line tools are run.
/// </summary>
public sealed class ApacheBroker : IDisposable
{
    private const string HomeVariable = "REGEN_TEST_KAFKA_HOME";

    private static readonly string Home = Environment.GetEnvironmentVariable(HomeVariable) ?? "";
    private static readonly string Jars = Path.Combine(Home, "libs");

    private static readonly string Java = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "java.exe" : "java")).FirstOrDefault(File.Exists);

    private readonly TempFolder _folder = new();
    private readonly ReaderWriterLockSlim _users = new();
    private readonly ConcurrentQueue<string> _log = new();
    private readonly Lazy<bool> _started;
    private Process _keeper;
    private Process _kafka;
    private int _keeperPort;
    private int _port;

    public ApacheBroker() => _started = new(Start);

    /// <summary>What a client needs to talk to a broker this old.</summary>
    public static Dictionary<string, string> ClientSettings => new()
    {
        ["api.version.request"] = "false",
        ["broker.version.fallback"] = "0.9.0.1",
        ["enable.idempotence"] = "false",
    };

    public string Address => $"127.0.0.1:{_port}";

    private string Keeper => $"127.0.0.1:{_keeperPort}";

    /// <summary>Starts a test's use of the broker, to be ended by <see cref="Leave"/> on the same thread.</summary>
    /// <param name="alone">Whether to wait until no other test uses it, in order to restart it.</param>
    public void Enter(bool alone)
    {
        Assert.SkipWhen(Home.Length == 0, $"This test needs a real broker. Set {HomeVariable} to the folder of Apache Kafka 0.9.0.1.");
        Assert.True(
            Directory.Exists(Jars) && Directory.EnumerateFiles(Jars, "kafka_*-0.9.*.jar").Any(),
            $"{HomeVariable} must name an unpacked Apache Kafka 0.9, but '{Jars}' does not hold its jars.");
        Assert.True(Java is not null, "Apache Kafka needs Java 17 on the PATH.");

        _ = _started.Value;
        (alone ? _users.EnterWriteLock : (Action)_users.EnterReadLock)();
    }

    public void Leave() => (_users.IsWriteLockHeld ? _users.ExitWriteLock : (Action)_users.ExitReadLock)();

    public void CreateTopic(string topic, int partitions, bool compacted) => Topics(
        $"--create --topic {topic} --partitions {partitions} --replication-factor 1" +
        (compacted ? " --config cleanup.policy=compact --config segment.ms=300 --config min.cleanable.dirty.ratio=0.01" : ""));

    public void SetPartitions(string topic, int partitions) => Topics($"--alter --topic {topic} --partitions {partitions}");

    public void DeleteTopic(string topic) => Topics($"--delete --topic {topic}");

    /// <summary>Grants or takes back operations on a topic. A topic that has no grant at all is open to everyone.</summary>
    public void Grant(string topic, string operations, bool granted = true) => Tool(
        "kafka.admin.AclCommand",
        $"--authorizer-properties zookeeper.connect={Keeper} --{(granted ? "add" : "remove")} --allow-principal User:ANONYMOUS "
        + $"--topic {topic} " +
        string.Join(' ', operations.Split(',').Select(operation => $"--operation {operation}")));

    /// <summary>Ends the broker as a crash would.</summary>
    public void Kill() => End(ref _kafka);

    /// <summary>Starts the broker with the data that it had.</summary>
    public void Revive()
    {
        // It refuses to start until its last session has expired.
        Wait.Until(() => !Ask(_keeperPort, "dump").Contains("/brokers/ids/0", StringComparison.Ordinal));
        _kafka = Serve("kafka.Kafka", _folder["kafka.properties"]);
        Await(_kafka, () => Ask(_keeperPort, "dump").Contains("/brokers/ids/0", StringComparison.Ordinal));
    }

    public void Dispose()
    {
        End(ref _kafka);
        End(ref _keeper);
        _users.Dispose();
        _folder.Dispose();
    }

    private static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint).Port;
    }

    /// <summary>ZooKeeper's answer to one of its four-letter commands; empty if it is not listening.</summary>
    private static string Ask(int port, string command)
    {
        try
        {
            using var client = new TcpClient(AddressFamily.InterNetwork) { ReceiveTimeout = 5000 };
            client.Connect(IPAddress.Loopback, port);
            client.GetStream().Write(System.Text.Encoding.ASCII.GetBytes(command));
            return new StreamReader(client.GetStream()).ReadToEnd();
        }
        catch (Exception e) when (e is SocketException or IOException)
        {
            return "";
        }
    }

    private static void End(ref Process process)
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    private bool Start()
    {
        _folder.Write("log4j.properties", """
            log4j.rootLogger=WARN,out
            log4j.appender.out=org.apache.log4j.ConsoleAppender
            log4j.appender.out.layout=org.apache.log4j.SimpleLayout
            """);
        _keeperPort = FreePort();
        _keeper = Serve("org.apache.zookeeper.server.ZooKeeperServerMain", _folder.Write("keeper.properties", $"""
            dataDir={_folder["keeper"].Replace('\\', '/')}
            clientPort={_keeperPort}
            clientPortAddress=127.0.0.1
            tickTime=1000
            maxClientCnxns=0
            forceSync=no
            preAllocSize=1024
            """));
        Await(_keeper, () => Ask(_keeperPort, "srvr").Contains("standalone", StringComparison.Ordinal));
        _port = FreePort();
        _folder.Write("kafka.properties", $"""
            broker.id=0
            listeners=PLAINTEXT://{Address}
            log.dirs={_folder["kafka"].Replace('\\', '/')}
            zookeeper.connect={Keeper}
            zookeeper.session.timeout.ms=10000
            zookeeper.connection.timeout.ms=60000
            offsets.topic.replication.factor=1
            offsets.topic.num.partitions=1
            log.index.size.max.bytes=65536
            log.cleaner.enable=true
            log.cleaner.backoff.ms=500
            log.cleaner.dedupe.buffer.size=8000000
            auto.create.topics.enable=false
            delete.topic.enable=true
            authorizer.class.name=kafka.security.auth.SimpleAclAuthorizer
            allow.everyone.if.no.acl.found=true
            """);
        Revive();
        return true;
    }

    private void Await(Process server, Func<bool> isReady)
    {
        Wait.Until(() => server.HasExited || isReady(), () => string.Join('\n', _log));
        Assert.False(server.HasExited, string.Join('\n', _log));
    }

    private Process Serve(string program, params string[] arguments)
    {
        string[] options =
        [
            "-Xmx192m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Djava.net.preferIPv4Stack=true",
            $"-Dlog4j.configuration={new Uri(_folder["log4j.properties"])}", "-cp", Path.Combine(Jars, "*"),
        ];
        var process = Process.Start(new ProcessStartInfo(Java, [.. options, program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        _log.Enqueue(line.Data);
        _ = _log.Count > 100 && _log.TryDequeue(out _);
    }

    private void Topics(string arguments) => Tool("kafka.admin.TopicCommand", $"--zookeeper {Keeper} {arguments}");

    private void Tool(string program, string arguments)
    {
        var tool = Serve(program, arguments.Split(' '));
        try
        {
            if (arguments.Contains("--remove", StringComparison.Ordinal))
            {
                tool.StandardInput.WriteLine("y");
            }

            Assert.True(tool.WaitForExit(Wait.Patience) && tool.ExitCode == 0, $"{program} {arguments} failed:\n{string.Join('\n', _log)}");
        }
        finally
        {
            End(ref tool);
        }
    }
}
