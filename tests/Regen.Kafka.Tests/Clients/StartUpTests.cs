using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Regen.Kafka.Tests;

/// <summary>What the tool says when it cannot start.</summary>
public class StartUpTests
{
    private const string Secret = "correct-horse-battery";

    [Fact]
    public void UnreachableBroker_IsNamed()
    {
        // Bound and not listening, so connections are refused and nothing else can take the port.
        using var reserved = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        reserved.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        var run = InProcess.Run($"watch --kafka {reserved.LocalEndPoint} --topic orders");

        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.StartsWith(
            $"regen: Cannot reach Kafka at {reserved.LocalEndPoint}",
            Assert.Single(run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public void Tls_ToABrokerThatDoesNotSpeakIt_FailsWithTheCause()
    {
        using var cluster = new TestCluster();

        var run = InProcess.Run($"watch --kafka {cluster.Brokers} --topic orders -X security.protocol=ssl");

        // The client's own reason depends on whether the connection was closed, reset or left silent.
        Assert.Equal(1, run.ExitCode);
        Assert.Matches(@"\(ssl://[^ ]+: .+\)\. Check the address, and that security\.protocol matches", run.Error);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--lag-of workers")]
    public void UnknownTopic_IsNamedBesideThoseThatExist_AndIsNotCreated(string more)
    {
        using var cluster = new TestCluster();
        var orders = cluster.CreateTopic("orders");
        var misspelt = cluster.Name("ordres");

        for (var attempt = 0; attempt < 2; attempt++)
        {
            var run = InProcess.Run($"watch --kafka {cluster.Brokers} --topic {misspelt} {more}");
            Assert.Equal(1, run.ExitCode);
            Assert.Contains($"The topic '{misspelt}' does not exist on {cluster.Brokers}. Its topics are {orders}", run.Error);
        }
    }

    [Fact]
    public void MissingOutputAndCheckpointTopics_AreLeftForTheBrokerToCreate()
    {
        using var cluster = new TestCluster();
        _ = cluster.Faults;
        var (input, output, state) = (cluster.CreateTopic("in"), cluster.Name("out"), cluster.Name("state"));
        cluster.Send(input, "q", "1");

        var run = InProcess.Run(
            $"watch --kafka {cluster.Brokers} --topic {input} --output-topic {output} --checkpoint-topic {state} --from-beginning "
            + "--stop-at-end").Succeeded();

        Assert.Contains($"Could not confirm that the topic '{state}' is compacted", run.Error);
        Assert.Equal("q"u8.ToArray(), Assert.Single(cluster.Read(output)).Key);
        Assert.NotEmpty(cluster.Read(state));
    }

    [Fact]
    public void Settings_ComeFromFileThenEnvironmentThenFlags_AndSecretsStayOutOfTheDebugLog()
    {
        using var cluster = new TestCluster();
        using var folder = new TempFolder();
        var file = folder.Write(
            "client.properties",
            $"security.protocol=sasl_plaintext\nsasl.mechanism=PLAIN\nsasl.username=file\nclient.id=file\nssl.key.password={Secret}-1\n");
        var environment = new Dictionary<string, string>
        {
            ["REGEN_KAFKA_SASL_PASSWORD"] = $"{Secret}-2",
            ["REGEN_KAFKA_CLIENT_ID"] = "environment",
            ["REGEN_KAFKA_CLIENT_RACK"] = "environment",
        };
        using var regen = new RegenProcess(
            [
                "watch", "--kafka", cluster.Brokers, "--topic", "orders", "--kafka-config",
                file, "-X", "client.rack=flag", "-X", "debug=conf,security",
            ], environment);

        // These brokers do not speak SASL.
        Assert.Equal(1, regen.WaitForExit());
        Assert.All(
            ["sasl.mechanisms = PLAIN", "client.id = environment", "client.rack = flag", "SASL"],
            part => Assert.Contains(part, regen.Error));
        Assert.DoesNotContain(Secret, regen.Error);
    }

    [Theory]
    [InlineData($"-X sasl.pasword={Secret}", 1, "sasl.pasword")]
    [InlineData($"-X sasl.jaas.config=password=\"{Secret}\";", 1, "JAAS")]
    [InlineData($"-X sasl.password {Secret}", 2, "one word")]
    [InlineData($"-X {Secret}", 2, "name=value")]
    [InlineData("--kafka-config no-such-file", 1, "no-such-file")]
    [InlineData("--checkpoint state", 2, "--checkpoint-topic")]
    [InlineData("--follow", 2, "--follow is for files")]
    [InlineData("--poll 1s", 2, "--poll needs --lag-of")]
    [InlineData("--lag-of g --key host", 2, "--key has no use with --lag-of")]
    [InlineData("--value-format double --key host", 2, "no fields")]
    [InlineData("--lag-of g --group mine", 2, "--group needs --checkpoint-topic")]
    [InlineData("--lag-of g --lag-in bytes", 2, "--lag-in")]
    [InlineData("--lag-totals", 2, "--lag-totals needs --lag-of")]
    [InlineData("--merge-wait 1s", 2, "--merge-wait needs --merge-partitions")]
    [InlineData($"--schema-registry me:{Secret}@registry", 2, "--schema-registry: must be an address")]
    [InlineData("--output-topic orders", 2, "--output-topic: must be a topic of its own")]
    public void BadFlags_AreRefusedWithoutQuotingASecret(string flags, int exitCode, string message)
    {
        using var cluster = new TestCluster();

        var run = InProcess.Run($"watch --kafka {cluster.Brokers} --topic orders {flags}");

        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error);
        Assert.DoesNotContain(Secret, run.Error);
    }

    [Fact]
    public void Kerberos_WithoutItsLibrary_SaysWhatToInstall()
    {
        Assert.SkipWhen(
            !OperatingSystem.IsLinux() || NativeLibrary.TryLoad("libsasl2.so.3", out _), "This machine has what Kerberos needs.");
        using var cluster = new TestCluster();

        var run = InProcess.Run($"watch --kafka {cluster.Brokers} --topic orders -X security.protocol=sasl_plaintext");

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("libsasl2.so.3", run.Error);
        Assert.DoesNotContain("recompile", run.Error);
    }

    [Fact]
    public void KafkaFlag_WithoutBrokers_IsRefused() =>
        Assert.Contains("--topic needs --kafka", InProcess.Run("watch --topic orders").Error);
}
