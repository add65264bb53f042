using Microsoft.Extensions.Time.Testing;

namespace Regen.Kafka.Tests;

public class ClientSettingsTests
{
    [Fact]
    public void Properties_SkipCommentsAndKeepSignsInValues() => Assert.Equal(
        [new("security.protocol", "SASL_SSL"), new("sasl.password", @"a=b#c\d")],
        ClientSettings.FromProperties(["# note", "", " ! note", "security.protocol = SASL_SSL ", @"sasl.password=a=b#c\d"]));

    [Theory]
    [InlineData("hunter2")]
    [InlineData("sasl.password hunter2")]
    [InlineData("sasl.password: hunter2==")]
    public void Malformed_IsPlacedButNotQuoted(string line)
    {
        Assert.Equal(
            "line 2 is not of the form name=value.",
            Assert.Throws<FormatException>(() => ClientSettings.FromProperties(["", line]).ToList()).Message);
        Assert.DoesNotContain("hunter2", Assert.Throws<FormatException>(() => ClientSettings.FromArguments([line]).ToList()).Message);
    }

    [Fact]
    public void Environment_GivesOnlyOurVariables_UnderTheClientsNames() => Assert.Equal(
        [new("log_level", "3"), new("sasl.password", "A_b")],
        ClientSettings.FromEnvironment(
            new Dictionary<string, string> { ["REGEN_KAFKA_SASL_PASSWORD"] = "A_b", ["REGEN_KAFKA_LOG__LEVEL"] = "3", ["PATH"] = "/" }));

    [Theory]
    [InlineData("PORT")]
    [InlineData("PORT_9092_TCP_ADDR")]
    [InlineData("SERVICE_HOST")]
    [InlineData("SERVICE_PORT_TCP_CLIENTS")]
    [InlineData("BOOTSTRAP_PORT_9092_TCP")]
    public void Environment_ThatKubernetesSetsForAService_IsNoSetting(string name) =>
        Assert.Empty(ClientSettings.FromEnvironment(new Dictionary<string, string> { [$"REGEN_KAFKA_{name}"] = "9092" }));

    [Fact]
    public void Secrets_AreHiddenWholeAndInPart()
    {
        var secrets = new Secrets(
            [new("sasl.password", "pw"), new("sasl.oauthbearer.config", "scope=a token=abcdef123"), new("client.id", "visible")]);

        Assert.Equal("visible *** at: token=***", secrets.Hide("visible pw at: token=abcdef123"));
    }

    [Fact]
    public void Profiles_TakeTheUsersSettings_ExceptThoseThatWouldBreakTheCount()
    {
        var profiles = new ClientProfiles(new KafkaOptions
        {
            Brokers = "given",
            Topics = ["t"],
            ClientSettings = ClientSettings.FromArguments(
                [
                    "bootstrap.servers=other", "group.id=g", "auto.offset.reset=earliest",
                    "enable.auto.offset.store=true", "acks=0", "partitioner=fnv1a",
                ]),
        });

        Assert.Equal(("g", true), (profiles.Group, profiles.FromBeginning));
        Assert.Equal(["acks", "enable.auto.offset.store"], profiles.Ignored.Order(StringComparer.Ordinal));
        Assert.Equal(("given", "false"), (profiles.Member([])["bootstrap.servers"], profiles.Member([])["enable.auto.offset.store"]));
        Assert.Equal(("all", "fnv1a"), (profiles.Producer()["acks"], profiles.Producer()["partitioner"]));
    }

    [Fact]
    public void Group_ByDefault_IsStableOnlyIfThereIsStateToReturnTo()
    {
        var options = new KafkaOptions { Brokers = "given", Topics = ["t"] };

        Assert.NotEqual(new ClientProfiles(options).Group, new ClientProfiles(options).Group);
        Assert.False(new ClientProfiles(options).Commits);
        Assert.Equal("regen-state", new ClientProfiles(options with { CheckpointTopic = "state" }).Group);
    }

    [Fact]
    public void Log_OfRepeatedTrouble_PassesTheFirstFewAndThenOneAMinute()
    {
        var (listener, clock) = (new Listener(), new FakeTimeProvider());
        var log = listener.Log(clock);

        for (var second = 0; second < 100; second++, clock.Advance(TimeSpan.FromSeconds(1)))
        {
            log.WarnSometimes("kind", () => $"At {second}.", first: 2);
        }

        Assert.Equal(["At 0.", "At 1.", "At 61. (59 more like this were not shown.)"], listener.Messages);
    }
}
