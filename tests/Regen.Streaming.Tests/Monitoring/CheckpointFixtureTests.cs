using System.Runtime.CompilerServices;
using Microsoft.Extensions.Time.Testing;

namespace Regen.Streaming.Tests.Monitoring;

/// <summary>
/// Beside each checkpoint in Fixtures is a text file of what its own release gave: on restoring it, and after carrying on.
/// To write both for the current format, run these tests with REGEN_WRITE_FIXTURES=1. Never rewrite those of a released format.
/// </summary>
public sealed class CheckpointFixtureTests
{
    [Theory]
    [InlineData(1, "atom")]
    [InlineData(1, "learned")]
    [InlineData(1, "retained")]
    [InlineData(2, "atom")]
    [InlineData(2, "learned")]
    [InlineData(2, "retained")]
    [InlineData(2, "epochs")]
    [InlineData(2, "canary")]
    [InlineData(3, "atom")]
    [InlineData(3, "learned")]
    [InlineData(3, "retained")]
    [InlineData(3, "epochs")]
    [InlineData(3, "canary")]
    [InlineData(3, "packed")]
    public void Fixture_RestoredAndCarriedOn_GivesWhatItsReleaseGave(int version, string name)
    {
        bool writes = version == State.CheckpointWriter.Version && Environment.GetEnvironmentVariable("REGEN_WRITE_FIXTURES") == "1";
        string path = Path.Combine(writes ? SourceFolder() : AppContext.BaseDirectory, "Fixtures", $"v{version}-{name}");
        if (writes)
        {
            Write(path, name);
        }

        string[] expected = File.ReadAllLines(path + ".txt"), actual = CarryOn(File.ReadAllBytes(path + ".regen"), name);

        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.True(Agree(pair.First, pair.Second, version), $"{pair.First}\n{pair.Second}"));
    }

    private static string[] CarryOn(byte[] checkpoint, string name)
    {
        List<IntervalEstimate> results = [];
        var set = new SeriesSet(FixtureCases.OptionsOf(name), new FakeTimeProvider(), results.Add);
        byte[] position = set.Restore(checkpoint);
        set.Complete();
        List<string> lines = [$"position={position[0]} refused={set.Refused}", .. FixtureCases.Describe("restored", results)];

        results.Clear();
        FixtureCases.Feed(name, set, FixtureCases.Saved, FixtureCases.All);
        set.Complete();
        return [.. lines, .. FixtureCases.Describe("later", results)];
    }

    private static bool Agree(string expected, string actual, int version) => expected.Split(' ').SequenceEqual(
        actual.Split(' '),
        EqualityComparer<string>.Create((a, b) => a == b || (a!.Split('=') is [string field, string old] && b!.Split('=') is [_, string now]
            && Numbers.TryParse(old, out double x) && Numbers.TryParse(now, out double y) && Math.Abs(x - y) < Slack(field, x, version))));

    private static double Slack(string field, double value, int version) => (field, version) switch
    {
        // Release 1.0 made its intervals in another way, from the same blocks.
        ("lower" or "upper", 1) => value / 3,

        // Release 1.1 compared slightly different figures of the same two series.
        ("change", 2) => Math.Abs(value) / 200,

        // The last digits may differ from those of the platform that wrote the file.
        _ => 1e-5,
    };

    private static void Write(string path, string name)
    {
        var set = new SeriesSet(FixtureCases.OptionsOf(name), new FakeTimeProvider(), _ => { });
        FixtureCases.Feed(name, set, 0, 1);
        foreach (Series series in name == "packed" ? set.All : [])
        {
            series.Estimator.Pack();
        }

        FixtureCases.Feed(name, set, 1, FixtureCases.Saved);
        set.Find("queue")?.Unit = "ms";
        byte[] checkpoint = set.Save([7]);
        File.WriteAllBytes(path + ".regen", checkpoint);
        File.WriteAllLines(path + ".txt", CarryOn(checkpoint, name));
    }

    private static string SourceFolder([CallerFilePath] string source = "") => Path.Combine(Path.GetDirectoryName(source)!, "..");
}
