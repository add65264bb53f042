using System.Globalization;
using System.Text.Json;
using Regen.Models;

namespace Regen.Kafka.Tests;

/// <summary>
/// Simulated queues sent to a topic a stage at a time, the members that watch them, and what <c>regen analyze</c> makes
/// of the same records. Odd keys have no atom, so that checkpoints also hold pseudo-atoms, learned and still learning.
/// </summary>
internal sealed class Scenario : IDisposable
{
    private static readonly DateTimeOffset Origin = DateTimeOffset.UtcNow.AddHours(-1);

    private readonly double[][] _values;
    private readonly int _partitions;
    private readonly List<RegenProcess> _members = [];

    public Scenario(int keys = 4, int partitions = 2, int length = 3000, TestCluster cluster = null)
    {
        Cluster = cluster ?? new();
        _partitions = partitions;
        _values =
            [.. Enumerable.Range(0, keys).Select(key => (key % 2 == 0 ? Model.MM1(0.7) : Model.MM1Sojourn(0.7)).Values(length, seed: key))];
        Input = Cluster.CreateTopic("in", partitions);
        Output = Cluster.CreateTopic("out", 2);
        Checkpoints = Cluster.CreateTopic("state", 2, compacted: true);
    }

    public TestCluster Cluster { get; }

    public string Input { get; }

    public string Output { get; }

    public string Checkpoints { get; }

    public string Group => Cluster.Name("group");

    /// <summary>How many values of each key have been sent.</summary>
    public int Sent { get; private set; }

    /// <summary>Whether each key's records go to all partitions, and the members merge them.</summary>
    public bool IsSpread { get; init; }

    /// <summary>Flags that decide the numbers, for the members and for <c>analyze</c> alike.</summary>
    public string[] Estimation { get; init; } = [];

    /// <summary>A member's command line. The session timeout is the shortest that a broker allows by default.</summary>
    public string[] Watch(params string[] more) =>
    [
        "watch", .. Cluster.Flags, "--topic", Input, "--group", Group, "--from-beginning", "--output-topic", Output, "--checkpoint-topic",
        Checkpoints,
        "-X", "session.timeout.ms=6000", "-X", "heartbeat.interval.ms=500", "-X", "reconnect.backoff.max.ms=500", "-X",
        "socket.timeout.ms=3000",
        .. IsSpread ? ["--merge-partitions"] : Array.Empty<string>(),
        .. Estimation, .. more, .. more.Contains("--every") ? Array.Empty<string>() : ["--every", "200ms"],
    ];

    public RegenProcess Start(params string[] more)
    {
        _members.Add(RegenProcess.Start(Watch(more)));
        return _members[^1];
    }

    /// <summary>Sends each key's values up to a count, interleaved.</summary>
    public void SendUpTo(int count)
    {
        var (random, start) = (new Random(count), Origin.AddMilliseconds(Sent * _values.Length));
        Cluster.Send(Input, Rows(Sent, count).Select((row, index) => IsSpread
            ? new TestRecord(random.Next(_partitions), $"q{row.Key}", row.Value) { Time = start.AddMilliseconds(index) }
            : new TestRecord(row.Key % _partitions, $"q{row.Key}", row.Value)));
        Sent = count;
    }

    /// <summary>Waits until the members between them have published every series with all that was sent.</summary>
    public void AwaitResults(params RegenProcess[] members) => members[0].WaitUntil(() =>
        members.SelectMany(member => member.Lines).Where(line => line.Contains($"\"seen\":{Sent},", StringComparison.Ordinal))
            .Select(line => JsonElement.Parse(line).Text("series")).Distinct().Count() == _values.Length);

    /// <summary>Waits until the group has committed all that was sent, which it does only after a checkpoint.</summary>
    public void AwaitCheckpoints(RegenProcess member) =>
        member.WaitUntil(() => Enumerable.Range(0, _partitions)
            .Sum(partition => Cluster.Committed(Group, Input, partition)) == (long)Sent * _values.Length);

    /// <summary>Stops the members, and checks the output topic against <c>analyze</c>.</summary>
    public void StopAndCompare(params RegenProcess[] members)
    {
        AwaitResults(members);
        Array.ForEach(members, member => member.Signal("TERM"));
        Assert.All(members, member => Assert.True(member.WaitForExit() == 0, member.Error));
        Compare();
    }

    /// <summary>
    /// Checks the output topic: each series' last result is that of <c>analyze</c>, and any that was repeated was the same each time.
    /// </summary>
    public void Compare()
    {
        var published = Cluster.Read(Output).ConvertAll(record => JsonElement.Parse(record.Value));
        Assert.Equal(Analyze().Latest(), published.Latest());
        Assert.All(
            published.GroupBy(result => (result.Text("series"), result.Text("statistic"), result.Whole("seen"))),
            same => Assert.Single(same.Select(Results.Numbers).Distinct()));
    }

    public JsonElement[] Analyze(params string[] more) =>
        InProcess.Run(
            ["analyze", "--key", "key", "--format", "json", .. Estimation, .. more],
            "key,value\n" + string.Concat(Rows(0, Sent).Select(row => $"q{row.Key},{row.Value}\n")))
            .Succeeded().Results;

    public void Dispose()
    {
        _members.ForEach(member => member.Dispose());
        Cluster.Dispose();
    }

    private IEnumerable<(int Key, string Value)> Rows(int from, int to) => Enumerable.Range(from, to - from)
        .SelectMany(index => _values.Select((values, key) => (key, values[index].ToString("R", CultureInfo.InvariantCulture))));
}
