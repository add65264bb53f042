using System.Runtime.CompilerServices;
using Regen.Cuts;
using Regen.Input;
using Regen.State;

namespace Regen.Changes;

/// <summary>Watches one epoch for a change of level. It has nothing to tune, and knows nothing of the cut or the window.</summary>
internal sealed class ChangeDetector(bool isRatio) : IStateful
{
    /// <summary>The observations that the first reference is made from. Until then, only a leap or a return can be found.</summary>
    public const int BlindFor = ReferenceSlices * Slices.Length;

    private const int ReferenceSlices = 32;
    private const int MostAtOnce = Batch.Longest / Slices.Length;

    // With the part of a slice, this fills the backlog's usual room.
    private const int AlwaysWanted = Backlog.Usual - Slices.Length;

    // A run of slices that score over 1 puts a renewal off while it is longer than this. A lesser score takes so much off its length.
    private const int ShortestRun = 4;
    private const int RunSetback = 2;

    // The values of the part-filled slice, and for a ratio then their denominators.
    private readonly double[] _partial = new double[isRatio ? 2 * Slices.Length : Slices.Length];
    private int _partialCount;
    private long _slices;
    private long _renewAt = ReferenceSlices;
    private long _suspectedFor;
    private long _run;
    private FirstSlices? _first = new();
    private Reference _reference;
    private Dependence _dependence;
    private Cusums _cusums;
    private ReturnTest? _return;
    private bool _isGross;
    private int _beforeLeap;

    /// <summary>1 once a rise has been found, and −1 for a fall. The detector's work is then done.</summary>
    public int Found { get; private set; }

    /// <summary>How many of the latest observations a change could be placed among, were it found next.</summary>
    public long Wanted => AlwaysWanted + ((_first is null ? _suspectedFor : _slices) * Slices.Length) + _partialCount;

    /// <summary>Nearly all of the epoch's slice means are at least the first of these, and all are at most the second.</summary>
    public (double Low, double High)? Bulk() =>
        _first is null ? (_reference.Bound(FirstSlices.BulkExceptions, fromTop: false), _reference.Bound(0, fromTop: true)) : _first.Bulk();

    /// <summary>Takes observations until one shows a change, and returns how many it took.</summary>
    public int Scan(in Batch batch)
    {
        ReadOnlySpan<double> values = batch.Values, denominators = Slices.Denominators(batch, isRatio);
        int taken = 0;
        while (taken < values.Length && Found == 0)
        {
            if (_partialCount == 0 && values.Length - taken >= Slices.Length)
            {
                taken = ScanSlices(values, denominators, taken);
                continue;
            }

            _partial[_partialCount] = values[taken];
            if (isRatio)
            {
                _partial[Slices.Length + _partialCount] = denominators[taken];
            }

            taken++;
            if ((_partialCount = (_partialCount + 1) % Slices.Length) == 0)
            {
                ScanSlices(_partial.AsSpan(0, Slices.Length), _partial.AsSpan(Slices.Length), 0);

                // What is left here would be saved, and would depend on the batches.
                Array.Clear(_partial);
            }
        }

        return taken;
    }

    /// <summary>How many of the latest observations are after the change that has been found.</summary>
    public int Place(in Batch latest) =>
        _return is { HasFound: true } back ? Placement.Of(latest, isRatio, back.Evidence, extreme: double.PositiveInfinity)
        : _beforeLeap > 0 ? Placement.Near(latest.Values, (int)(_slices - _beforeLeap) * Slices.Length)
        : Placement.Of(latest, isRatio, Evidence, extreme: Found * _reference.FurthestScore(Found));

    /// <summary>The detector of the next epoch, which begins so many observations ago.</summary>
    public ChangeDetector Next(int moved)
    {
        long own = _slices - ((moved + Slices.Length - 1) / Slices.Length);
        var next = new ChangeDetector(isRatio);
        if (Found != 0 && _first is null)
        {
            next._return = new(_reference, _cusums.NearDependence, Found);
        }
        else if (Found != 0 && own >= FirstSlices.Fewest)
        {
            next._return = new(Reference.Of(_first!.Means((int)own)), _return?.DependenceBefore ?? 1, Found);
        }

        return next;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _partial.AsSpan());
        state.Sync(2, ref _partialCount);
        state.Sync(3, ref _slices);
        state.Sync(4, ref _renewAt);
        state.Sync(5, ref _suspectedFor);
        state.Sync(6, ref _run);
        _first = _slices < FirstSlices.Most ? _first : null;
        state.Sync(7, _first);
        if (_slices >= ReferenceSlices)
        {
            state.Sync(8, ref _reference);
            state.Sync(9, ref _dependence);
            state.Sync(10, ref _cusums);
        }

        if (state.Has(11, _return is not null))
        {
            state.Sync(11, _return ??= new());
        }
    }

    /// <summary>Takes whole slices from an offset, while there are any and none shows a change. Returns where it stopped.</summary>
    [SkipLocalsInit]
    private int ScanSlices(ReadOnlySpan<double> values, ReadOnlySpan<double> denominators, int offset)
    {
        Span<double> means = stackalloc double[MostAtOnce];
        Span<int> bins = stackalloc int[MostAtOnce];
        while (offset <= values.Length - Slices.Length && Found == 0)
        {
            // Until the next renewal, a slice of a settled epoch needs a review only if the sums stop at it.
            long steady = _first is null && _return is null ? Math.Clamp(_renewAt - _slices, 1, MostAtOnce) : 1;
            int count = (int)Math.Min(steady, (values.Length - offset) / Slices.Length);
            Slices.MeansAt(values, denominators, offset, means[..count]);
            if (_first is not null)
            {
                Gather(means[0], isRatio ? means[..1] : values.Slice(offset, Slices.Length));
            }

            bool isScored = _slices >= ReferenceSlices;
            count = isScored ? _reference.BinsOf(means, count, bins) : count;
            for (int done = 0, taken; done < count && Found == 0; offset += taken * Slices.Length)
            {
                taken = isScored ? _cusums.Add(bins[done..count], ref _reference, ref _dependence, ref _suspectedFor) : 1;
                (done, _slices) = (done + taken, _slices + taken);
                Review(means[done - 1], isScored && _cusums.IsSuspected);
            }
        }

        return offset;
    }

    private void Gather(double mean, ReadOnlySpan<double> values)
    {
        (double lowest, double highest) = (mean, mean);
        Input.Scan.Widen(ref lowest, ref highest, values);
        _first!.Add(mean, lowest, highest);
        if (_first.Count == ReferenceSlices)
        {
            double[] means = _first.Means(ReferenceSlices);
            _reference = Reference.Of(means);
            _cusums.Begin(means, _first.IsLikeAQueue, _reference, ref _dependence);
        }
    }

    /// <summary>All that is not done for every slice.</summary>
    private void Review(double mean, bool isSuspected)
    {
        _return = _slices > ReturnTest.Lifetime && _return is { IsSuspected: false } ? null : _return;
        _return?.Add(mean);
        _suspectedFor = isSuspected || _return is { IsSuspected: true } ? _suspectedFor + 1 : 0;
        Found = _return is { HasFound: true } ? _return.Direction : isSuspected ? _cusums.Found(out _isGross) : 0;

        // The slices of a ratio have no range of their own to leap from.
        if (Found == 0 && _first is not null && !isRatio)
        {
            (Found, _beforeLeap) = _first.Leap();
        }

        if (Found != 0)
        {
            return;
        }

        _first = _slices < FirstSlices.Most ? _first : null;
        if (_slices >= _renewAt && !PutsOffRenewal(mean))
        {
            _reference.Renew();
            _cusums.Renew(_dependence);
            _renewAt = _slices + (_slices / 2);
        }
    }

    /// <summary>
    /// The reference is renewed each time the epoch has grown by half, which would absorb a change that is still being weighed.
    /// So that waits a while for gross slices, and for as long as nearly all slices lie well to one side.
    /// </summary>
    private bool PutsOffRenewal(double mean)
    {
        int side = Math.Sign(_run);
        float score = side * _reference.Score(_reference.BinOf(mean));
        _run = _slices == _renewAt
            ? _cusums.LargeShift
            : side * (score > 1 ? Math.Abs(_run) + 1 : score > 0 ? Math.Max(0, Math.Abs(_run) - RunSetback) : 0);
        return _slices > ReferenceSlices && (Math.Abs(_run) > ShortestRun || (_cusums.HasGross && _slices < 2 * _renewAt));
    }

    private double Evidence(double mean)
    {
        int bin = _reference.BinOf(mean);
        return Found * (_reference.Score(bin) + (_isGross ? 2 * Reference.HighestScore * _reference.Grossness(bin) : 0));
    }
}
