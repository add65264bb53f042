using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>The rows of a file or a pipe. It owns the reader.</summary>
internal sealed class FileRows(MeasurementReader reader, string fingerprint) : IRowReader
{
    public event Action<string?>? Waiting { add => reader.Waiting += value; remove => reader.Waiting -= value; }

    public string Fingerprint => fingerprint;

    public string Column => reader.Column;

    public string? Unit => reader.Unit;

    public string? ColumnUnit => reader.ColumnUnit;

    public bool IsStored => reader.IsStored;

    public long? Length => reader.Length;

    public long BytesRead => reader.BytesRead;

    public bool HasCaughtUp => reader.HasCaughtUp;

    /// <summary>A saved Prometheus reply does not say what range was asked for, so that ends with the latest point of any series.</summary>
    public DateTimeOffset? End { get; private set; }

    public MeasurementBatch? Read(CancellationToken cancellation)
    {
        var batch = reader.Read(cancellation);
        foreach (var time in batch is { IsSteady: true } ? batch.Times : [])
        {
            End = End > time ? End : time;
        }

        return batch;
    }

    public byte[] Position() => reader.Position();

    public void Resume(byte[] position) => reader.Resume(position);

    public void Dispose() => reader.Dispose();
}
