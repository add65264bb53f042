namespace Regen.Streaming;

// Taking checkpoints, and storing them once the results that they cover are out.
internal sealed partial class Driver
{
    private static readonly TimeSpan UsualCheckpointRest = TimeSpan.FromSeconds(10);

    private long _savedProgress;
    private volatile bool _isSaving;

    /// <summary>Returns the pause before the next look.</summary>
    private TimeSpan SaveIfNew(SavePace pace)
    {
        if (pace.HasRested && !_isSaving)
        {
            // While results are backed up, what is waiting stays where it is, and the checkpoint covers only what came before.
            bool isBackedUp = _source.IsBackedUp || _run.Sink.IsBackedUp;
            if ((isBackedUp || Drain()) && _source.Progress != Interlocked.Read(ref _savedProgress))
            {
                pace.Time(() => Save(isLast: false, _run.Sink.AfterResults));
            }
        }

        return pace.Pause;
    }

    private void Save(bool isLast, Action<Action> afterResults)
    {
        // A subscriber may end its source from within a counted result, holding the gate. It has nothing to save.
        if (_run is { Checkpoints: null, CheckpointEvery: null })
        {
            return;
        }

        lock (_saving)
        {
            // A run that has stopped may have done so part of the way through an observation.
            long progress = _source.Progress;
            SetSnapshot? checkpoint = WithLocks(() => _isStopped || isLast != _isComplete ? null : _source.Checkpoint());
            if (checkpoint is null || _run.Checkpoints is not { } store)
            {
                return;
            }

            // Results go out before the checkpoint that covers them, so a crash can repeat one but not lose one.
            _isSaving = true;
            afterResults(() => Store(store, checkpoint, progress, isLast));

            // If the sink has put the save off, it will run on another thread, beside a source that may not take the gate.
            lock (Gate)
            {
                checkpoint.EncodeAll();
            }
        }
    }

    private void Store(ICheckpointStore store, SetSnapshot checkpoint, long progress, bool isLast)
    {
        try
        {
            store.Write(stream => checkpoint.WriteTo(stream, Gate));
            Interlocked.Exchange(ref _savedProgress, progress);
            _run.Health.Checkpoints.Add();
            _run.Health.Report(RunPart.Checkpoints, null);
            checkpoint.OnStored?.Invoke();
        }
        catch (Exception e) when (!isLast && !_isStopped)
        {
            lock (Gate)
            {
                checkpoint.Abandon(e);
            }

            // A full disk is no reason to stop monitoring.
            _run.Health.CheckpointFailures.Add();
            _run.Health.Report(RunPart.Checkpoints, e is CheckpointException ? e.Message : $"A checkpoint could not be saved: {e.Message}");
            _run.Log.CheckpointFailed(e);
        }
        finally
        {
            _isSaving = false;
        }
    }
}
