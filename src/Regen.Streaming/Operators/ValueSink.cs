namespace Regen.Streaming;

/// <summary>
/// The fast path, for one series of bare values. Rx promises one producer at a time, so it appends to a buffer
/// without a lock, and takes one only to hand over a full buffer. A timer may take what is there in between.
/// </summary>
internal sealed class ValueSink : MonitorSink<double>
{
    private const int Capacity = 1024;

    private readonly double[] _buffer = new double[Capacity];

    // Only the producer writes _written and _handOverAt. _taken, and any step back of _written, are under the gate.
    private int _written;
    private int _taken;
    private int _handOverAt;

    public ValueSink(MonitorOptions options, TimeProvider clock, IObserver<IntervalEstimate> observer)
        : base(options, clock, observer) => _handOverAt = RoomBeforeRefresh();

    // Never refused: it is the only series. Looked up each time because it may have expired.
    private Series Series => Set.Ingest.Find(OnlySeries)!;

    public override void OnNext(double value)
    {
        int written = _written;
        _buffer[written++] = value;
        Volatile.Write(ref _written, written);
        if (written >= _handOverAt)
        {
            HandOver();
        }
    }

    public override void Drain()
    {
        int from = _taken;
        _taken = Volatile.Read(ref _written);
        if (_taken > from)
        {
            Set.Ingest.Add(Series, _buffer.AsSpan(from.._taken));
        }
    }

    private void HandOver()
    {
        try
        {
            lock (Driver.Gate)
            {
                // Emptied first, since a subscriber may feed or end the source from within a result.
                Span<double> values = _buffer.AsSpan(_taken.._written);
                _taken = _written = 0;
                if (!Driver.IsStopped)
                {
                    Set.Ingest.Add(Series, values);
                    _handOverAt = RoomBeforeRefresh();
                }
            }
        }
        catch (Exception e) when (EndsRun(e))
        {
            Driver.End(e);
        }

        CompleteIfEnough();
    }

    /// <summary>
    /// A counted result must come out during the call that brings its last observation. Rules date a value when it is handed over,
    /// so with them it may wait only for a timer that is sure to come soon.
    /// </summary>
    private int RoomBeforeRefresh() =>
        Set.Rules.Length > 0 && !(Set.Options.Refresh.Period <= TimeSpan.FromSeconds(5)) ? 1 : (int)Math.Min(Capacity, Series.Headroom);
}
