using System.Text;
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
}
