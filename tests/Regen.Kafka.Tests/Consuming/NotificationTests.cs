using System.Text.Json;

namespace Regen.Kafka.Tests;

public sealed class NotificationTests : IDisposable
{
    private readonly Scenario _scenario = new(keys: 0, partitions: 2);
    private readonly TempFolder _folder = new();
    private readonly DateTimeOffset _start = DateTimeOffset.UtcNow.AddDays(-1);
    private int _seconds;

    private JsonElement[] Told => [.. File.ReadAllText(_folder["told"]).Split('\n')[..^1].Select(line => JsonElement.Parse(line))];

    public void Dispose()
    {
        _scenario.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Alert_WhosePartitionMoves_IsToldOnceAsFiredAndOnceAsCleared(bool receiverIsUp)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The command is for sh.");
        _folder.Write("told", "");
        _folder.Write(receiverIsUp ? "up" : "down", "");
        string[] flags = ["--alert", "mean>200", "--on-alert", $"test -e {_folder["up"]} && cat >> {_folder["told"]}"];
        Send(minutes: 10, level: 50);
        Send(minutes: 10, level: 900);
        var first = _scenario.Start(flags);
        first.WaitUntil(() => receiverIsUp ? Told.Length == 2 : first.Error.Contains("not being delivered"));

        var second = _scenario.Start(flags);
        second.WaitUntil(() => second.Error.Contains("from its checkpoint"));
        _folder.Write("up", "");
        Send(minutes: 10, level: 50);
        second.WaitUntil(() => Told.Count(news => news.Text("event") == "cleared") >= 2);
        Array.ForEach([first, second], member => member.Signal("TERM"));

        Assert.All([first, second], member => Assert.Equal(0, member.WaitForExit()));
        Assert.Equal(2, Told.DistinctBy(news => news.Text("id")).Count());
        Assert.All(
            Told.GroupBy(news => news.Text("id")),
            incident => Assert.Equal(["fired", "cleared"], incident.Select(news => news.Text("event"))));
        Assert.All(Told.Where(news => news.Text("event") == "cleared"), news => Assert.True(news.Whole("seen") > 1200));
    }

    // A value a second, for a key in each partition.
    private void Send(int minutes, int level)
    {
        _scenario.Cluster.Send(_scenario.Input,
            from second in Enumerable.Range(_seconds, 60 * minutes)
            from partition in Enumerable.Range(0, 2)
            select new TestRecord(partition, $"q{partition}", $"{level + (second * 7 % 11)}") { Time = _start.AddSeconds(second) });
        _seconds += 60 * minutes;
    }
}
