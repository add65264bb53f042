using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Puts newest-first rows in order through a temporary file, so that memory grows only with the keys.</summary>
internal sealed class ReversedRows : IDisposable
{
    private const int MostKeys = 1 << 20;

    private readonly FileStream _file;
    private readonly BinaryWriter _writer;
    private readonly BinaryReader _reader;
    private readonly List<RowKey> _keys = [];
    private readonly Dictionary<RowKey, int> _numbers = [];

    /// <summary>The end of the blocks not yet handed out. Each is a batch in reverse, followed by where it starts.</summary>
    private long _end;

    public ReversedRows()
    {
        _file = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16, FileOptions.DeleteOnClose);
        (_writer, _reader) = (new BinaryWriter(_file), new BinaryReader(_file));
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(_file.Name);   // So that a killed process leaves nothing behind.
        }
    }

    /// <summary>Rows handed out, or passed over because an earlier run had handed them out.</summary>
    public long Delivered { get; private set; }

    public void Add(MeasurementBatch batch)
    {
        _writer.Write(batch.Count);
        for (var i = batch.Count - 1; i >= 0; i--)
        {
            _writer.Write(batch.Values[i]);
            _writer.Write(batch.RowKeys.IsEmpty ? -1 : NumberOf(batch.RowKeys[i]));
            _writer.Write(batch.Times.IsEmpty ? 0 : batch.Times[i].UtcTicks);
            _writer.Write(batch.States.IsEmpty ? 0 : batch.States[i]);
        }

        _writer.Write(_end);
        _end = _file.Position;
    }

    /// <summary>Fills the batch with the oldest rows left, after the first so many; false if there are none.</summary>
    public bool Take(MeasurementBatch batch, long skip)
    {
        for (batch.Count = 0; batch.Count == 0 && _end > 0;)
        {
            _file.Position = _end - sizeof(long);
            _file.Position = _end = _reader.ReadInt64();
            for (var count = _reader.ReadInt32(); count > 0; count--)
            {
                batch.Add(_reader.ReadDouble(), _reader.ReadInt32() is >= 0 and var key ? _keys[key] : null, _reader.ReadInt64(), _reader.ReadDouble());
                batch.Count -= ++Delivered <= skip ? 1 : 0;
            }
        }

        return batch.Count > 0;
    }

    public void Dispose()
    {
        _reader.Dispose();
        _file.Dispose();
    }

    private int NumberOf(RowKey key)
    {
        if (_numbers.TryAdd(key, _keys.Count))
        {
            _keys.Add(_keys.Count < MostKeys ? key : throw new InputException(
                $"The newest-first rows have more than {Excerpt.Count(MostKeys)} keys. Check that --key names the right column."));
        }

        return _numbers[key];
    }
}
