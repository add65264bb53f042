using System.Runtime.CompilerServices;
using Regen.Cuts;
using Regen.Input;
using Regen.State;

namespace Regen.Changes;

/// <summary>Watches one epoch for a change of level. It has nothing to tune, and knows nothing of the cut or the window.</summary>
internal sealed class ChangeDetector(bool isRatio) : IStateful
{
    /// <summary>The observations that the first reference is made from. Until then, the CUSUMs can find nothing.</summary>
    public const int BlindFor = ReferenceSlices * Slices.Length;

    private const int ReferenceSlices = 32;
    private const int MostAtOnce = Batch.Longest / Slices.Length;

    // So many observations are always held back. With an unfinished slice, they just fit the backlog's usual room.
    private const int AlwaysWanted = Backlog.Usual - Slices.Length;

    // A renewal waits while more than so many slices in a row score over 1. A score between 0 and 1 shortens that run by the setback.
    private const int ShortestRun = 4;
    private const int RunSetback = 2;

    // The values of the part-filled slice, and for a ratio then their denominators.
    private readonly double[] _partial = new double[isRatio ? 2 * Slices.Length : Slices.Length];
    private readonly RangeTest _range = new();
    private int _partialCount;
    private long _slices;
    private long _renewAt = ReferenceSlices;
    private long _suspectedFor;
    private long _oneSidedRun;
    private FirstSlices? _first = new();
    private Reference _reference;
    private Dependence _dependence;
    private Cusums _cusums;
    private ReturnTest? _return;
    private FreezeTest _freeze = new();

    /// <summary>The change, once one has been found. The detector's work is then done.</summary>
    public Change? Found { get; private set; }

    /// <summary>How many of the latest observations a change could be placed among, were it found next.</summary>
    public long Wanted =>
        AlwaysWanted + ((_first is null ? Math.Max(_suspectedFor, _freeze.Suspects) : _slices) * Slices.Length) + _partialCount;

    /// <summary>Nearly all of the epoch's slice means are at least the first of these, and all are at most the second.</summary>
    public (double Low, double High)? Bulk() =>
        _first is null ? (_reference.Bound(FirstSlices.BulkExceptions, fromTop: false), _reference.Bound(0, fromTop: true)) : _first.Bulk();

    /// <summary>Takes observations until one shows a change, and returns how many it took.</summary>
    public int Scan(in Batch batch, in Expectation expected = default)
    {
        ReadOnlySpan<double> values = batch.Values, denominators = Slices.Denominators(batch, isRatio);
        int taken = 0;
        while (taken < values.Length && Found is null)
        {
            if (_partialCount == 0 && values.Length - taken >= Slices.Length)
            {
                taken = ScanSlices(values, denominators, taken, expected);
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
                ScanSlices(_partial.AsSpan(0, Slices.Length), _partial.AsSpan(Slices.Length), 0, expected);

                // What is left here would be saved, and would depend on the batches.
                Array.Clear(_partial);
            }
        }

        return taken;
    }

    /// <summary>How many of the latest observations are after the change that has been found.</summary>
    public int Place(Change change, in Batch latest) => change.Kind switch
    {
        // If a CUSUM finds a return first, the epoch before still tells best where it began.
        ChangeKind.Return or ChangeKind.Shift when _return is { IsSuspected: true } back && back.Direction == change.Direction =>
            Placement.Of(latest, isRatio, back.Evidence, extreme: double.PositiveInfinity),
        ChangeKind.MoreEvents => Placement.OfEvents(latest, isRatio, _reference.Centre, _reference.Counted),
        ChangeKind.Step => Placement.Near(latest.Values, _range.Witnesses * Slices.Length),
        ChangeKind.Freeze or ChangeKind.Thaw => _freeze.Place(latest.Values),
        _ => Placement.Of(latest, isRatio, mean => Evidence(change, mean), change.Direction * _reference.FurthestScore(change.Direction)),
    };

    /// <summary>The detector of the next epoch, which begins with a change so many observations ago.</summary>
    public ChangeDetector Next(Change change, int moved)
    {
        long own = _slices - ((moved + Slices.Length - 1) / Slices.Length);
        var next = new ChangeDetector(isRatio) { _freeze = change.Kind == ChangeKind.Freeze ? FreezeTest.Frozen : new() };
        if (change.Direction != 0 && _first is null)
        {
            next._return = new(_reference, _cusums.NearDependence, change);
        }
        else if (change.Direction != 0 && own >= FirstSlices.Fewest)
        {
            next._return = new(Reference.Of(_first!.Means((int)own)), _return?.DependenceBefore ?? 1, change);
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
        state.Sync(6, ref _oneSidedRun);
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

        state.Sync(12, _range);
        state.Sync(13, ref _freeze);
    }

    /// <summary>Takes whole slices from an offset, while there are any and none shows a change. Returns where it stopped.</summary>
    [SkipLocalsInit]
    private int ScanSlices(ReadOnlySpan<double> values, ReadOnlySpan<double> denominators, int offset, in Expectation expected)
    {
        Span<double> means = stackalloc double[MostAtOnce];
        Span<int> bins = stackalloc int[MostAtOnce];
        while (offset <= values.Length - Slices.Length && Found is null)
        {
            // In a settled epoch many slices are taken at once, up to the next renewal or the first at which a test stops.
            bool isYoung = _first is not null || _range.IsYoung;
            long most = isYoung || _return is not null ? 1 : Math.Clamp(_renewAt - _slices, 1, MostAtOnce);
            int count = (int)Math.Min(most, (values.Length - offset) / Slices.Length);
            Slices.MeansAt(values, denominators, offset, means[..count]);
            if (isYoung)
            {
                AddYoungSlice(means[0], isRatio ? means[..1] : values.Slice(offset, Slices.Length));
            }

            bool isScored = _slices >= ReferenceSlices;
            count = isScored ? _reference.BinsOf(means, count, bins) : count;
            count = _freeze.Scan(means[.._range.Scan(means[..count])]);
            for (int done = 0, taken; done < count && Found is null; offset += taken * Slices.Length)
            {
                taken = isScored ? _cusums.Add(bins[done..count], ref _reference, ref _dependence, ref _suspectedFor) : 1;
                (done, _slices) = (done + taken, _slices + taken);
                Review(means[done - 1], isScored && _cusums.IsSuspected, isLastScanned: done == count, expected);
            }
        }

        return offset;
    }

    private void AddYoungSlice(double mean, ReadOnlySpan<double> values)
    {
        (double lowest, double highest) = (mean, mean);
        Input.Scan.Widen(ref lowest, ref highest, values);
        if (_range.IsYoung)
        {
            _range.AddValues(values);
        }

        _first?.Add(mean, lowest, highest);
        if (_first is { Count: ReferenceSlices })
        {
            double[] means = _first.Means(ReferenceSlices);
            _reference = Reference.Of(means);
            _cusums.Begin(means, _first.IsLikeAQueue, _reference, ref _dependence);
        }
    }

    /// <summary>Decides whether a change has been found, and renews the reference when that is due.</summary>
    /// <param name="mean">The latest slice's.</param>
    /// <param name="isSuspected">Whether a CUSUM is on its way to its limit.</param>
    /// <param name="isLastScanned">Whether the CUSUMs have caught up with the tests of range and freeze, which run ahead of them.</param>
    /// <param name="expected">What is usual at this time of day.</param>
    private void Review(double mean, bool isSuspected, bool isLastScanned, in Expectation expected)
    {
        _return = _slices > ReturnTest.Lifetime && _return is { IsSuspected: false } ? null : _return;
        _return?.Add(mean);
        _suspectedFor = isSuspected || _return is { IsSuspected: true } ? _suspectedFor + 1 : 0;
        Found = FindReturn(mean, expected) ?? (isSuspected ? FindShift(mean, expected) : null);
        Found ??= isLastScanned ? FindStepOrFreeze(mean, expected) : null;
        if (Found is not null)
        {
            return;
        }

        _first = _slices < FirstSlices.Most ? _first : null;
        if (_slices >= _renewAt && !PutsOffRenewal(mean))
        {
            _reference.Renew();
            _cusums.Renew(_dependence, _reference);
            _renewAt = _slices + (_slices / 2);
        }
    }

    private Change? FindReturn(double mean, in Expectation expected)
    {
        if (_return is not { HasFound: true })
        {
            return null;
        }

        var change = new Change(ChangeKind.Return, _return.Direction);
        if (expected.Explains(change, mean))
        {
            _return.Dismiss();
            return null;
        }

        return change;
    }

    private Change? FindShift(double mean, in Expectation expected)
    {
        Change? change = _cusums.Found();
        if (change is { } found && expected.Explains(found, mean))
        {
            _cusums.Dismiss();
            return null;
        }

        return change;
    }

    private Change? FindStepOrFreeze(double mean, in Expectation expected)
    {
        if (_freeze.HasFound)
        {
            return new(_freeze.IsFrozen ? ChangeKind.Thaw : ChangeKind.Freeze, 0);
        }

        // The noise within a ratio's slices is not measured, so its range must be known well.
        var step = new Change(_range.Found > 0 && _cusums.HasRareEvents ? ChangeKind.MoreEvents : ChangeKind.Step, _range.Found);
        return step.Direction == 0 || (isRatio && _range.IsYoung) || expected.Explains(step, mean) ? null : step;
    }

    /// <summary>
    /// The reference is renewed each time the epoch has grown by half, which would absorb a change that is still being weighed.
    /// So the renewal waits a while if there are extreme slices, and for as long as nearly all slices lie well to one side.
    /// </summary>
    private bool PutsOffRenewal(double mean)
    {
        if (_slices == _renewAt)
        {
            _oneSidedRun = _cusums.LargeShift;
        }
        else
        {
            (int side, long length) = (Math.Sign(_oneSidedRun), Math.Abs(_oneSidedRun));
            _oneSidedRun = side * (side * _reference.Score(_reference.BinOf(mean))) switch
            {
                > 1 => length + 1,
                > 0 => Math.Max(0, length - RunSetback),
                _ => 0,
            };
        }

        bool weighsExtremes = _cusums.HasExtreme && _slices < 2 * _renewAt;
        return _slices > ReferenceSlices && (Math.Abs(_oneSidedRun) > ShortestRun || weighsExtremes);
    }

    /// <summary>How strongly a slice speaks for a shift that a CUSUM has found.</summary>
    private double Evidence(Change shift, double mean)
    {
        int bin = _reference.BinOf(mean);
        float bonus = shift.Kind == ChangeKind.ExtremeShift ? 2 * Reference.HighestScore * _reference.ExtremeSide(bin) : 0;
        return shift.Direction * (_reference.Score(bin) + bonus);
    }
}
