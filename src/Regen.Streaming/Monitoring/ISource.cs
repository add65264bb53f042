namespace Regen.Streaming;

/// <summary>What a <see cref="Driver"/> asks of whoever adds observations to its series.</summary>
internal interface ISource
{
    /// <summary>Whether it may open sets with rules that the run itself does not have.</summary>
    bool MayAddRules => false;

    /// <summary>Whether observations are being held back, so that silence proves nothing and timed results should wait.</summary>
    bool IsBackedUp => false;

    /// <summary>A checkpoint is due while this differs from what it was at the last one stored, or at first from 0.</summary>
    long Progress => 0;

    /// <summary>Whether the input may begin with rows from the past, as a file or a topic does.</summary>
    bool ReadsBacklog => false;

    /// <summary>With a backlog: whether all of it has gone to the series. Asked on a timer until it has.</summary>
    bool HasCaughtUp => true;

    /// <summary>Moves buffered observations into their series. Called with the gate held.</summary>
    void Drain()
    {
    }

    /// <summary>
    /// The series and the place in the input, as one checkpoint; null if there is none to store. Called with the gate held.
    /// </summary>
    SetSnapshot? Checkpoint() => null;

    /// <summary>Whether an exception in timed work should end the run, rather than pass to whoever ran the timer.</summary>
    bool EndsRun(Exception error) => true;

    /// <summary>Whether an exception from reading is about the input, and leaves all the rows before it in order.</summary>
    bool IsFaultOfInput(Exception error) => false;

    /// <summary>Called once, by <see cref="Driver.End"/>.</summary>
    void OnEnd(Exception? error)
    {
    }
}
