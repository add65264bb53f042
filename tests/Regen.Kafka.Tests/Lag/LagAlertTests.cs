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
            "watch", .. _cluster.Flags, "--lag-of", _group, "--topic", _topic, "--alert", "mean>1000", "--alert-deadline", "off",
            "--poll", "20ms", "--every", "5", "-X", "socket.timeout.ms=3000",
        ]);
        static bool IsTotal(string line) => line.Contains("\"series\":\"total\"", StringComparison.Ordinal);
        static bool Fires(JsonElement result) => result.GetProperty("alerts").GetArrayLength() > 0;
        JsonElement? Total() => regen.Lines.LastOrDefault(IsTotal) is { } line ? JsonElement.Parse(line) : null;

        regen.WaitUntil(() =>
        {
            Send(random.Next(mostUncommitted + 1));
            _cluster.Commit(_group, _topic, 0, Math.Max(0, _sent - random.Next(mostUncommitted + 1)));
            return Total()?.Whole("seen") >= 300;
        });

        // The polls keep their own pace, so they are counted from the last calm one, and the lag leaps at once.
        Send(5000);
        regen.WaitUntil(() =>
        {
            Send(100);
            return Fires(Total().Value);
        });
        JsonElement[] totals = [.. regen.Lines.Where(IsTotal).Select(line => JsonElement.Parse(line))];
        Assert.InRange(totals.First(Fires).Whole("seen") - totals.Last(result => result.Number("latest") < 1000).Whole("seen"), 1, 100);

        faults.TakeDown(2);
        regen.WaitUntil(() => regen.Error.Contains("a broker is not answering", StringComparison.Ordinal));
        regen.Signal("TERM");

        Assert.Equal(0, regen.WaitForExit());
        var final = Total().Value;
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
