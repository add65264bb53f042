using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Regen.Changes;

/// <summary>
/// Eight cumulative sums S = max(0, S + step) of slice scores (Page, 1954): four for a rise, then four for a fall. Each is
/// itself a queue that regenerates at 0, so the peaks of its own past cycles say how high it goes by chance.
/// </summary>
/// <remarks>Its fields are stored as they lie. The constants were chosen by simulation: see docs/changes.md.</remarks>
internal struct Cusums
{
    private const int Lanes = 8;
    private const int Kinds = 4;
    private const int LargeKind = 2;
    private const int GrossKind = 3;
    private const int Peaks = 9;

    // A limit lies this many mean excesses above the ninth peak, and one more for each e-fold past so many slices.
    private const double Excesses = 14;
    private const double EndlessFrom = 2500;
    private const double GrossExcesses = 8;

    // A young series has not met its long bursts and busy periods. In slices: for a queue, for any other, and for each unit of dependence.
    private const double QueueYouth = 1000;
    private const double Youth = 30;
    private const double DependentYouth = 200;

    // From this share of a limit on, a change is suspected.
    private const float SuspectedShare = 0.16f;

    private Eight _sums;
    private Eight _cyclePeaks;
    private Eight _ninthPeaks;
    private Eight _limits;
    private AllPeaks _peaks;

    // As of the last renewal.
    private double _slices;
    private double _near;
    private double _far;
    private double _youth;

    /// <summary>To be set before the first renewal.</summary>
    public bool IsLikeAQueue
    {
        readonly get => _youth == QueueYouth;
        set => _youth = value ? QueueYouth : Youth;
    }

    /// <summary>About how many of the latest slices have been far above the reference; or, if negative, far below it.</summary>
    public readonly long LargeShift => (long)(_sums[LargeKind] - _sums[Kinds + LargeKind]);

    public readonly double NearDependence => _near;

    /// <summary>Whether some gross slices are still being weighed.</summary>
    public readonly bool HasGross => _sums[GrossKind] + _sums[Kinds + GrossKind] > 0;

    /// <summary>For a small shift, the tail, a large shift and a gross one: the least mean excess, for independent scores.</summary>
    private static ReadOnlySpan<double> LeastExcess => [2, 1.5, 0.5, 1.5 / GrossExcesses];

    /// <summary>Takes a slice, and says whether a change is suspected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(float score, int grossness)
    {
        // The steps are the score less 0.25; the square of its positive part less 1; the score less 1; and ±0.5 for gross or not.
        Vector256<float> signed = Vector256.Create(score) * Vector256.Create(1f, 1, 1, 0, -1, -1, -1, 0);
        Vector256<float> positive = Vector256.MaxNative(signed, Vector256<float>.Zero);
        Vector256<float> steps = Vector256.ConditionalSelect(Vector256.Create(0, -1, 0, 0, 0, -1, 0, 0).AsSingle(), positive * positive, signed)
            + (Vector256.Create((float)grossness) * Vector256.Create(0f, 0, 0, 1, 0, 0, 0, -1))
            - Vector256.Create(0.25f, 1, 1, 0.5f, 0.25f, 1, 1, 0.5f);

        Vector256<float> sums = Vector256.MaxNative(Load(ref _sums) + steps, Vector256<float>.Zero);
        Vector256<float> peaks = Vector256.MaxNative(Load(ref _cyclePeaks), sums), ended = Vector256.Equals(sums, Vector256<float>.Zero);
        if (Vector256.GreaterThanAny(peaks & ended, Load(ref _ninthPeaks)))
        {
            Record(peaks & ended);
        }

        sums.StoreUnsafe(ref _sums[0]);
        Vector256.AndNot(peaks, ended).StoreUnsafe(ref _cyclePeaks[0]);
        return Vector256.GreaterThanAny(sums, Load(ref _limits) * SuspectedShare);
    }

    /// <summary>1 if a rise has been found, −1 if a fall, and otherwise 0.</summary>
    public int Found(out bool isGross)
    {
        uint past = Vector256.GreaterThan(Load(ref _sums), Load(ref _limits)).ExtractMostSignificantBits();
        isGross = (past & ((1 << GrossKind) | (1 << (Kinds + GrossKind)))) != 0;
        return past == 0 ? 0 : (past & ((1 << Kinds) - 1)) != 0 ? 1 : -1;
    }

    /// <summary>Sets the limits anew, for scores that depend on each other so.</summary>
    public void Renew(in Dependence scores)
    {
        (_slices, _near, _far) = (scores.Count, scores.Near, scores.Far);
        for (int lane = 0; lane < Lanes; lane++)
        {
            SetLimit(lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ref Eight lanes) => Vector256.LoadUnsafe(ref lanes[0]);

    private Span<float> PeaksOf(int lane) => MemoryMarshal.CreateSpan(ref _peaks[lane * Peaks], Peaks);

    /// <summary>Keeps each lane's nine highest peaks, lowest first.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Record(Vector256<float> peaks)
    {
        for (int lane = 0; lane < Lanes; lane++)
        {
            if (peaks[lane] > _ninthPeaks[lane])
            {
                Span<float> kept = PeaksOf(lane);
                kept[0] = peaks[lane];
                kept.Sort();
                _ninthPeaks[lane] = kept[0];
                SetLimit(lane);
            }
        }
    }

    private void SetLimit(int lane)
    {
        double ninth = _ninthPeaks[lane], excess = 0, least = LeastExcess[lane % Kinds];
        foreach (float peak in PeaksOf(lane))
        {
            excess += (peak - ninth) / (Peaks - 1);
        }

        // Slow wander, which raises the far dependence, never makes a slice gross.
        double above = lane % Kinds == GrossKind
            ? GrossExcesses * Math.Max(excess, least * Math.Sqrt(_near)) * (1 + (DependentYouth * (_near - 1) / _slices))
            : (Excesses + Math.Log(Math.Max(1, _slices / EndlessFrom))) * Math.Max(excess, least * _far)
                * (1 + ((_youth + (DependentYouth * (_far - 1))) / _slices));
        _limits[lane] = _slices > 0 ? (float)(ninth + above) : float.MaxValue;
    }

    [InlineArray(Lanes)]
    private struct Eight
    {
        private float _first;
    }

    [InlineArray(Lanes * Peaks)]
    private struct AllPeaks
    {
        private float _first;
    }
}
