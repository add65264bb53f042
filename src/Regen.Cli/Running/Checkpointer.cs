using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Running;

/// <summary>Keeps a run's series, and its place in the input, in the file of <c>--checkpoint</c>.</summary>
/// <param name="path">The file.</param>
/// <param name="source">The reading options that a resumed run must share.</param>
/// <param name="run">The run.</param>
internal sealed class Checkpointer(string path, string source, RunContext run) : IDisposable
{
    private readonly CheckpointFile _file = new(path);
    private readonly CheckpointPace _pace = new(run.Shell.Clock);
    private byte[]? _position;
    private byte[]? _noticed;

    /// <summary>The saved series, with the reader placed after their last row; null if nothing has been saved yet.</summary>
    /// <exception cref="CheckpointException">The file is damaged, newer or of other options. It is left as it is.</exception>
    public SeriesSet? Restore(MeasurementReader reader, Action<IntervalEstimate> publish)
    {
        if (_file.Load() is not { } saved)
        {
            return null;
        }

        try
        {
            var set = SeriesSet.Restore(saved, run.Monitor, run.Shell.Clock, publish, out var position, source);
            reader.Resume(position);
            _position = _noticed = position;
            run.Shell.Note($"Resuming {Output.ResultColumn.Count(set.Count)} series from '{path}'.");
            return set;
        }
        catch (CheckpointException e)
        {
            throw new RunException($"Cannot resume from '{path}', which was left as it is. {e.Message}", e);
        }
    }

    /// <summary>Records where the input stands. Call it under the same hold of the gate that added the rows.</summary>
    public void Advance(byte[] position) => Volatile.Write(ref _position, position);

    /// <summary>Saves if it is time to. A failure is reported and the run goes on, since the next try may well succeed.</summary>
    public void SaveIfDue(SeriesSet set, Lock gate)
    {
        if (Volatile.Read(ref _position) is { } position && position != _noticed)
        {
            _noticed = position;
            _pace.DataArrived();
        }

        try
        {
            if (_pace.IsDue)
            {
                _pace.Run(() => Save(set, gate));
            }
        }
        catch (CheckpointException e)
        {
            run.Health.CheckpointFailures.Add();
            run.Shell.Warn($"{e.Message} The last checkpoint stands, and saving will be tried again.");
        }
    }

    /// <summary>Saves now, unless no row has ever been read. The gate is not held while the disk is waited for.</summary>
    public void Save(SeriesSet set, Lock gate, bool flushFirst = true)
    {
        byte[] state;
        lock (gate)
        {
            if (_position is null)
            {
                return;
            }

            state = set.Save(_position, source);
        }

        if (flushFirst)
        {
            // Results go out before the checkpoint that covers them, so a crash can repeat one but never lose one.
            run.Sink.Flush();
        }

        _file.Save(state);
        run.Health.Checkpoints.Add();
    }

    public void Dispose() => _file.Dispose();
}
