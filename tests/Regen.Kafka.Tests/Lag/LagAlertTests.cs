using System.Text.Json;

namespace Regen.Kafka.Tests;

/// <summary>The manual's own command, with its clock sped up: a result at every fifth poll, as by default.</summary>
public sealed class LagAlertTests : IDisposable
{
    private readonly TestCluster _cluster = new(brokers: 2);
    private readonly string _topic;
    private readonly string _group;
    private int _sent;

    public LagAlertTests() => (_topic, _group) = (_cluster.CreateTopic("invoices", 2), _cluster.Name("billing"));

    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    public void Consumer_ThatDies_FiresWithin100Polls_AndALeadersOutageDoesNotClearThat(int mostUncommitted)
    {
        var (faults, random) = (_cluster.Faults, new Random(1));
        faults.SetCoordinator(_group, 1);
        faults.SetLeader(_topic, 0, 2);
        faults.SetLeader(_topic, 1, 1);
        _cluster.Commit(_group, _topic, 0, 0);
        _cluster.Commit(_group, _topic, 1, 0);
        using var regen = RegenProcess.Start(
        [
            "watch", .. _cluster.Flags, "--lag-of", _group, "--topic", _topic, "--alert", "mean>1000",
            "--poll", "20ms", "--every", "5", "-X", "socket.timeout.ms=3000",
        ]);
        JsonElement[] Totals() => [.. regen.Results.Where(result => result.Text("series") == "total")];
        static bool Fires(JsonElement result) => result.GetProperty("alerts").GetArrayLength() > 0;

        regen.WaitUntil(() =>
        {
            Send(random.Next(mostUncommitted + 1));
            _cluster.Commit(_group, _topic, 0, Math.Max(0, _sent - random.Next(mostUncommitted + 1)));
            return Totals() is [.., var last] && last.Whole("seen") >= 300;
        });
        var died = Totals()[^1].Whole("seen");
        Assert.DoesNotContain(Totals(), Fires);

        // A hundred records for each poll that there has been, however slow the machine.
        var sentBefore = _sent;
        regen.WaitUntil(() =>
        {
            Send((int)((100 * (Totals()[^1].Whole("seen") - died + 1)) - (_sent - sentBefore)));
            return Fires(Totals()[^1]) || Totals()[^1].Whole("seen") > died + 200;
        });
        Assert.InRange(Totals().First(Fires).Whole("seen") - died, 1, 100);

        faults.TakeDown(2);
        regen.WaitUntil(() => regen.Error.Contains("a broker is not answering", StringComparison.Ordinal));
        regen.Signal("TERM");

        Assert.Equal(0, regen.WaitForExit());
        var final = Totals()[^1];
        Assert.Equal((true, true), (Fires(final), final.GetProperty("partial").GetBoolean()));
        Assert.InRange(final.Number("latest").Value, 1000, _sent);
    }

    public void Dispose() => _cluster.Dispose();

    private void Send(int count)
    {
        _cluster.Send(_topic, Enumerable.Repeat(new TestRecord(0, null, "job"), count));
        _sent += count;
    }
}
