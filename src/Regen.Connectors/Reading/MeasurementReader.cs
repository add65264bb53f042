using System.Globalization;

namespace Regen.Connectors;

/// <summary>Reads measurements from a file or a stream. Not thread-safe.</summary>
internal sealed class MeasurementReader : IDisposable
{
    private readonly StreamReader _text;
    private readonly ReadOptions _options;
    private MeasurementBatch? _batch;
    private int _value = -1;
    private int _key = -1;

    private MeasurementReader(Stream stream, ReadOptions? options)
    {
        _options = options ?? new ReadOptions();
        _options.Validate();
        _text = new StreamReader(stream);
        Length = stream.CanSeek ? stream.Length : null;
    }

    /// <summary>Raised during a read with a sentence for the user: a skipped value and its line, or a choice that was made.</summary>
    public event Action<string>? Warning;

    /// <summary>The name of the value column, which names the series when there are no keys. Known after the first read.</summary>
    public string Column { get; private set; } = "value";

    /// <summary>The unit that the values were scaled to, or null. A column that starts with zeros may get it late.</summary>
    public string? Unit { get; private set; }

    /// <summary>How many values were missing or unreadable.</summary>
    public long Skipped { get; private set; }

    /// <summary>Bytes taken from the file so far, before any decompression. Safe to read from any thread.</summary>
    internal long BytesRead { get; private set; }

    /// <summary>The file's size, or null for a pipe.</summary>
    internal long? Length { get; }

    public static MeasurementReader Open(string path, ReadOptions? options = null)
    {
        try
        {
            return new(File.OpenRead(path), options);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read {path}: {e.Message}", e);
        }
    }

    public static MeasurementReader Open(Stream stream, ReadOptions? options = null) => new(stream, options);

    public void Dispose() => _text.Dispose();

    /// <summary>Waits for at least one row and returns those at hand; null at the end.</summary>
    internal MeasurementBatch? Read(CancellationToken cancellation = default)
    {
        while (_text.ReadLine() is { } line)
        {
            cancellation.ThrowIfCancellationRequested();
            BytesRead += line.Length + 1;
            var cells = line.Split(',');
            var first = _batch is null;
            if (_batch is null)
            {
                _value = Array.IndexOf(cells, _options.Value) is >= 0 and var named ? named : cells.Length - 1;
                _key = Array.IndexOf(cells, _options.Key);
                _batch = new MeasurementBatch(_key >= 0, times: false, states: false);
            }

            if (!double.TryParse(cells[_value], CultureInfo.InvariantCulture, out var value))
            {
                if (first)
                {
                    Column = cells[_value];
                    continue;
                }

                value = double.NaN;
                Skipped++;
                Warning?.Invoke($"Skipped '{cells[_value]}'.");
            }

            _batch.Count = 0;
            _batch.Add(value, _key < 0 ? null : cells[_key], 0, 0);
            return _batch;
        }

        return null;
    }

    /// <summary>Where the last batch ended. Call it between reads, on the thread that reads.</summary>
    internal byte[] Position() => BitConverter.GetBytes(BytesRead);

    /// <summary>Carries on from a <see cref="Position"/>. Call it before the first read.</summary>
    internal void Resume(byte[] position) => _text.BaseStream.Position = BytesRead = BitConverter.ToInt64(position);
}
