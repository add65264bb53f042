using System.Runtime.ExceptionServices;
using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// A checkpoint of a <see cref="SeriesSet"/> as it was at one moment, written out while observations keep coming. Nothing is copied
/// at that moment. Each series is only marked, and is encoded when the writer reaches it or just before it next changes.
/// </summary>
internal sealed class SetSnapshot
{
    /// <summary>The field of a set that holds a series.</summary>
    public const int SeriesTag = 4;

    /// <summary>The field of a series that gives its place in the set, since series are written in no fixed order.</summary>
    public const int PlaceTag = 63;

    private const int PartBytes = 1 << 15;
    private const int PartsPerTurn = 8;

    // Past this many parts (8 MB), whoever is changing series waits for the store to take one.
    private const int MostWaitingParts = 256;

    // A store that takes nothing for this long is not waited for again, and the rest of the checkpoint is held in memory.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly string _fingerprint;
    private readonly Series[] _series;
    private readonly StateWriter _fields;

    // Locked, since the writer takes parts without the gate. All other fields are guarded by the gate.
    private readonly Queue<byte[]> _parts = [];
    private volatile bool _waitsForStore;
    private int _next;
    private bool _hasBegun;
    private Exception? _failure;

    /// <param name="fingerprint">The options that must match at a restore.</param>
    /// <param name="fields">Holds the set's own fields.</param>
    /// <param name="series">The set's series, in order.</param>
    public SetSnapshot(string fingerprint, StateWriter fields, Series[] series)
    {
        (_fingerprint, _fields, _series) = (fingerprint, fields, series);
        for (int place = 0; place < series.Length; place++)
        {
            series[place].AwaitSave(this, place);
        }
    }

    /// <summary>Is called once a store has the whole checkpoint.</summary>
    public Action? OnStored { get; set; }

    /// <summary>The whole checkpoint, for a caller that holds the gate or needs none.</summary>
    public byte[] ToArray()
    {
        using var bytes = new MemoryStream();
        WriteTo(bytes, new Lock());
        return bytes.ToArray();
    }

    /// <summary>Writes the checkpoint, once. It holds the gate while it encodes a few series, and never while it writes.</summary>
    public void WriteTo(Stream destination, Lock gate)
    {
        _hasBegun = _hasBegun ? throw new InvalidOperationException("A checkpoint can be written only once.") : true;
        var checkpoint = new CheckpointWriter(destination, CheckpointKind.SeriesSet, _fingerprint);
        _waitsForStore = true;
        try
        {
            for (bool isEncoded = false; !isEncoded;)
            {
                // The gate's holder may be waiting for room, so the parts must keep going out.
                isEncoded = gate.TryEnter(millisecondsTimeout: 5) && EncodeSomeAndExit(gate);
                while (TakePart() is { } part)
                {
                    checkpoint.Write(part);
                }
            }
        }
        finally
        {
            _waitsForStore = false;
        }

        checkpoint.Complete();
    }

    /// <summary>Encodes all that is left, for series that may change without warning. Call it with the gate held.</summary>
    public SetSnapshot EncodeAll()
    {
        while (_next < _series.Length)
        {
            _series[_next++].SaveBeforeChange();
        }

        return this;
    }

    /// <summary>Gives up what is left, after a save that failed. Call it with the gate held.</summary>
    public void Abandon(Exception reason)
    {
        _failure ??= reason;
        EncodeAll();
    }

    /// <summary>Encodes one series, with the gate held. A failure belongs to the save, and not to whoever is changing the series.</summary>
    public void Encode(Series series, int place)
    {
        if (_failure is not null)
        {
            return;
        }

        try
        {
            using StateCodec.Section section = _fields.Open(SeriesTag);
            _fields.Write(PlaceTag, place);
            series.Write(_fields);
        }
        catch (NotSupportedException e)
        {
            _failure = e;
        }

        if (_fields.Written.Length >= PartBytes)
        {
            EndPart();
        }
    }

    private bool EncodeSomeAndExit(Lock gate)
    {
        try
        {
            while (_next < _series.Length && _parts.Count < PartsPerTurn)
            {
                _series[_next++].SaveBeforeChange();
            }

            if (_failure is not null)
            {
                ExceptionDispatchInfo.Throw(_failure);
            }

            if (_next == _series.Length && _parts.Count <= PartsPerTurn)
            {
                EndPart();
                return true;
            }

            return false;
        }
        finally
        {
            gate.Exit();
        }
    }

    private void EndPart()
    {
        lock (_parts)
        {
            if (_waitsForStore && _parts.Count >= MostWaitingParts && !Monitor.Wait(_parts, Patience))
            {
                _waitsForStore = false;
            }

            _parts.Enqueue(_fields.Written.ToArray());
        }

        _fields.Clear();
    }

    private byte[]? TakePart()
    {
        lock (_parts)
        {
            Monitor.Pulse(_parts);
            return _parts.TryDequeue(out byte[]? part) ? part : null;
        }
    }
}
