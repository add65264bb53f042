using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Eight cumulative sums S = max(0, S + step) of slice scores (Page, 1954): four for a rise, then four for a fall. Each is
/// itself a queue that regenerates at 0, so the peaks of its own past cycles say how high it goes by chance.
/// </summary>
/// <remarks>The constants were chosen by simulation: see docs/changes.md.</remarks>
internal struct Cusums : IStateful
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

    /// <summary>About how many of the latest slices have been far above the reference; or, if negative, far below it.</summary>
    public readonly long LargeShift => (long)(_sums[LargeKind] - _sums[Kinds + LargeKind]);

    public readonly double NearDependence => _near;

    /// <summary>Whether some gross slices are still being weighed.</summary>
    public readonly bool HasGross => _sums[GrossKind] + _sums[Kinds + GrossKind] > 0;

    /// <summary>For a small shift, the tail, a large shift and a gross one: the least mean excess, for independent scores.</summary>
    private static ReadOnlySpan<double> LeastExcess => [2, 1.5, 0.5, 1.5 / GrossExcesses];

    /// <summary>What is added to each lane for a slice that is gross below, not gross, and gross above.</summary>
    private static ReadOnlySpan<float> StepsByGrossness =>
    [
        -0.25f, -1, -1, -1.5f, -0.25f, -1, -1, 0.5f,
        -0.25f, -1, -1, -0.5f, -0.25f, -1, -1, -0.5f,
        -0.25f, -1, -1, 0.5f, -0.25f, -1, -1, -1.5f,
    ];

    public bool IsSuspected => Vector256.GreaterThanAny(Load(ref _sums), Load(ref _limits) * SuspectedShare);

    /// <summary>Takes the slices that the reference was made from. None of them counts as gross.</summary>
    public void Begin(ReadOnlySpan<double> means, bool isLikeAQueue, Reference reference, ref Dependence dependence)
    {
        long suspectedFor = 0;
        _youth = isLikeAQueue ? QueueYouth : Youth;
        reference.ForgetGrossness();
        foreach (double mean in means)
        {
            Add([reference.BinOf(mean)], ref reference, ref dependence, ref suspectedFor);
        }
    }

    /// <summary>Scores and takes slices, up to one that passes a limit or moves one. Returns how many it took.</summary>
    /// <param name="bins">At least one slice's bin.</param>
    /// <param name="reference">Scores and counts them.</param>
    /// <param name="dependence">Takes the scores.</param>
    /// <param name="suspectedFor">For how many slices in succession a change has been suspected; the last taken is not counted.</param>
    [MethodImpl(Kernel.Hot)]
    public int Add(ReadOnlySpan<int> bins, ref Reference reference, ref Dependence dependence, ref long suspectedFor)
    {
        // All the state is copied, and nothing is called, so that it stays in registers.
        (Dependence scores, long run, int taken) = (dependence, suspectedFor, 0);
        Vector256<float> sums = Load(ref _sums), peaks = Load(ref _cyclePeaks), ninth = Load(ref _ninthPeaks), limits = Load(ref _limits);
        Vector256<float> suspicious = limits * SuspectedShare, ended;
        while (true)
        {
            int bin = bins[taken++];
            float score = reference.Score(bin);
            reference.Count(bin);
            scores.Add(score);
            sums = Vector256.MaxNative(sums + Steps(score, reference.Grossness(bin)), Vector256<float>.Zero);
            peaks = Vector256.MaxNative(peaks, sums);
            ended = peaks & Vector256.Equals(sums, Vector256<float>.Zero);
            peaks ^= ended;
            if (taken == bins.Length || Vector256.GreaterThanAny(ended, ninth) || Vector256.GreaterThanAny(sums, limits))
            {
                break;
            }

            run = (run + 1) & (-(long)Vector256.GreaterThan(sums, suspicious).ExtractMostSignificantBits() >> 63);
        }

        (dependence, suspectedFor) = (scores, run);
        sums.StoreUnsafe(ref _sums[0]);
        peaks.StoreUnsafe(ref _cyclePeaks[0]);
        if (Vector256.GreaterThanAny(ended, ninth))
        {
            Record(ended);
        }

        return taken;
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

    public void Sync(StateCodec state)
    {
        state.Sync(1, _sums[..]);
        state.Sync(2, _cyclePeaks[..]);
        state.Sync(3, _ninthPeaks[..]);
        state.Sync(4, _limits[..]);
        state.Sync(5, _peaks[..]);
        state.Sync(6, ref _slices);
        state.Sync(7, ref _near);
        state.Sync(8, ref _far);
        state.Sync(9, ref _youth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ref Eight lanes) => Vector256.LoadUnsafe(ref lanes[0]);

    /// <summary>The score less 0.25; the square of its positive part less 1; the score less 1; and ±0.5 for gross or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Steps(float score, int grossness)
    {
        Vector256<float> signed = Vector256.Create(score) * Vector256.Create(1f, 1, 1, 0, -1, -1, -1, 0);
        Vector256<float> positive = Vector256.MaxNative(signed, Vector256<float>.Zero);
        return Vector256.ConditionalSelect(Vector256.Create(0, -1, 0, 0, 0, -1, 0, 0).AsSingle(), positive * positive, signed)
            + Unsafe.Add(ref MemoryMarshal.GetReference(MemoryMarshal.Cast<float, Vector256<float>>(StepsByGrossness)), grossness + 1);
    }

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
                int place = 0;
                for (; place + 1 < Peaks && kept[place + 1] < peaks[lane]; place++)
                {
                    kept[place] = kept[place + 1];
                }

                kept[place] = peaks[lane];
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
