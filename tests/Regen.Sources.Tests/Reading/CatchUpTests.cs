using Regen.Streaming;

namespace Regen.Connectors.Tests.Reading;

public sealed class CatchUpTests : IResultSink, IDisposable
{
    private const int Backlog = 100_000;

    private readonly string _path = Path.GetTempFileName();
    private readonly CancellationTokenSource _stop = new(TimeSpan.FromMinutes(2));
    private readonly RunHealth _health = new();
    private long _readAtCatchUp = -1;

    [Theory]
    [InlineData(Backlog, true)]
    [InlineData(Backlog, false)]
    [InlineData(0, true)]
    public void CaughtUp_ComesOnceTheRowsThatWereInTheFileAreIn(int rows, bool follow)
    {
        File.WriteAllLines(_path, Enumerable.Range(0, rows).Select(row => $"{row % 7}"));
        var monitor = new MonitorOptions { Refresh = Refresh.AtEnd };
        var run = new RunContext(monitor, this, RunLog.None, TimeProvider.System, _stop.Token) { Health = _health };
        using var reader = new FileRows(MeasurementReader.Open(_path, new ReadOptions { Follow = follow }), fingerprint: "");
        using var source = new FileSource(run, reader, live: true);

        source.Run();

        Assert.Equal(rows, _readAtCatchUp);
    }

    public void Dispose()
    {
        _stop.Dispose();
        File.Delete(_path);
    }

    void IResultSink.Publish(SeriesResult result)
    {
    }

    void IResultSink.CaughtUp()
    {
        _readAtCatchUp = _health.Observations.Value;
        _stop.Cancel();
    }
}
