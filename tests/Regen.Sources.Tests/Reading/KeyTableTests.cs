using System.Text;
using Microsoft.Extensions.Time.Testing;
using Regen.Streaming;

namespace Regen.Connectors.Tests.Reading;

public sealed class KeyTableTests
{
    [Fact]
    public void Add_KeysWithoutEnd_KeepsThoseThatHaveASeriesAndDropsTheOthers()
    {
        var table = new KeyTable();
        var series = new SeriesSet(new MonitorOptions(), TimeProvider.System, _ => { }).Get("live");
        var texts = Enumerable.Range(0, 200_000).Select(i => Encoding.UTF8.GetBytes($"key-{i}")).ToArray();

        foreach (var (i, text) in texts.Index())
        {
            table.Add(text, new RowKey("") { Destination = i < 100_000 ? series : null });
        }

        Assert.Equal(100_000, texts[..100_000].Count(text => table.Find(text) is not null));
        Assert.Null(table.Find(texts[100_000]));
        Assert.NotNull(table.Find(texts[^1]));
    }

    [Fact]
    public void AKeyThatIsKept_LetsGoOfItsSeries_WhenThatExpires()
    {
        var (clock, key) = (new FakeTimeProvider(), new RowKey("job"));
        var set = new SeriesSet(new MonitorOptions { ExpireAfter = TimeSpan.FromHours(1) }, clock, _ => { });
        var batch = new MeasurementBatch(keys: true, times: false, states: false);
        batch.Add(1, key, ticks: 0, state: 0);
        set.Ingest.Add(batch);
        set.Refresh();
        Assert.NotNull(key.Destination);

        clock.Advance(TimeSpan.FromHours(2));
        set.Refresh();

        Assert.Null(key.Destination);
    }
}
