using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Finds shifts that are too small to see in a few slices, by adding up their scores: eight cumulative sums (CUSUMs)
/// S = max(0, S + step) (Page, 1954). Four look for a rise and four for a fall: a small shift, a heavier tail, a large shift, and extreme
/// slices. Each sum keeps coming back to 0, so the peaks that it has reached before say how high it goes by chance.
/// </summary>
/// <remarks>The constants were chosen by simulation, with the studies named in docs/changes.md.</remarks>
internal struct Cusums : IStateful
{
    private const int Lanes = 8;
    private const int Kinds = 4;
    private const int TailKind = 1;
    private const int LargeKind = 2;
    private const int ExtremeKind = 3;
    private const int Peaks = 9;

    // A mean excess is how far the eight highest peaks lie above the ninth, on average. A limit lies so many of them above the ninth.
    // A long epoch has more chances of a false change, so past so many slices the number grows with the logarithm of its length.
    private const double Excesses = 14;
    private const double LongEpoch = 2500;
    private const double ExtremeExcesses = 8;

    // A young series has not met its long bursts and busy periods yet, so its limits are raised: they are doubled at this age in slices.
    // The ages are for a queue, for any other series, and to add for each unit of dependence.
    private const double QueueYouth = 1000;
    private const double Youth = 30;
    private const double DependentYouth = 200;

    // The tail's sum loses 1 a slice, or this many times its mean gain if that is less. That mean allows for some events not yet seen.
    private const double RareFactor = 3;
    private const double UnseenEvents = 2;

    // One event adds about 6 to that sum, and errors come in bursts, so its mean excess is taken to be at least this.
    private const double LeastEventExcess = 3;

    // From this share of a limit on, a change is suspected.
    private const float SuspectedShare = 0.16f;

    private Eight _sums;
    private Eight _cyclePeaks;
    private Eight _ninthPeaks;
    private Eight _limits;
    private AllPeaks _peaks;

    // Added to each step. Where events are rare, such as errors, the tail's sum has less taken off, or it could never grow.
    private Eight _relief;

    // As of the last renewal: the slices so far, their near and far Dependence, and the age that doubles the limits.
    private double _slices;
    private double _near;
    private double _far;
    private double _youth;

    /// <summary>About how many of the latest slices have been far above the reference; or, if negative, far below it.</summary>
    public readonly long LargeShift => (long)(_sums[LargeKind] - _sums[Kinds + LargeKind]);

    public readonly double NearDependence => _near;

    /// <summary>Whether so few slices lie above the centre that they count as events, such as errors.</summary>
    public readonly bool HasRareEvents => _relief[TailKind] > 0;

    /// <summary>Whether some extreme slices are still being weighed.</summary>
    public readonly bool HasExtreme => _sums[ExtremeKind] + _sums[Kinds + ExtremeKind] > 0;

    /// <summary>For a small shift, the tail, a large shift and an extreme one: the least mean excess, for independent scores.</summary>
    private static ReadOnlySpan<double> LeastExcess => [2, 1.5, 0.5, 1.5 / ExtremeExcesses];

    /// <summary>What is added to each lane for a slice that is extreme below, not extreme, and extreme above.</summary>
    private static ReadOnlySpan<float> StepsByExtremeSide =>
    [
        -0.25f, -1, -1, -1.5f, -0.25f, -1, -1, 0.5f,
        -0.25f, -1, -1, -0.5f, -0.25f, -1, -1, -0.5f,
        -0.25f, -1, -1, 0.5f, -0.25f, -1, -1, -1.5f,
    ];

    public bool IsSuspected => Vector256.GreaterThanAny(Load(ref _sums), SuspectedFrom);

    /// <summary>Where events are rare, a single one may be the start of a change.</summary>
    private Vector256<float> SuspectedFrom =>
        (Load(ref _limits) * SuspectedShare) & Vector256.Equals(Load(ref _relief), Vector256<float>.Zero);

    /// <summary>Takes the slices that the reference was made from. None of them counts as extreme.</summary>
    public void Begin(ReadOnlySpan<double> means, bool isLikeAQueue, Reference reference, ref Dependence dependence)
    {
        long suspectedFor = 0;
        _youth = isLikeAQueue ? QueueYouth : Youth;
        reference.ForgetExtremes();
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
        Vector256<float> suspicious = SuspectedFrom, relief = Load(ref _relief), ended;
        while (true)
        {
            int bin = bins[taken++];
            float score = reference.Score(bin);
            reference.Count(bin);
            scores.Add(score);
            sums = Vector256.MaxNative(sums + (Steps(score, reference.ExtremeSide(bin)) + relief), Vector256<float>.Zero);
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

    /// <summary>The shift that a sum has found by passing its limit, if one has.</summary>
    public Change? Found()
    {
        uint past = Vector256.GreaterThan(Load(ref _sums), Load(ref _limits)).ExtractMostSignificantBits();
        bool isExtreme = (past & ((1 << ExtremeKind) | (1 << (Kinds + ExtremeKind)))) != 0;
        bool isRise = (past & ((1 << Kinds) - 1)) != 0;
        ChangeKind kind = isRise && HasRareEvents ? ChangeKind.MoreEvents : isExtreme ? ChangeKind.ExtremeShift : ChangeKind.Shift;
        return past == 0 ? null : new(kind, isRise ? 1 : -1);
    }

    /// <summary>What the sums have been weighing was no change. They start again from 0, and their peaks count as chance.</summary>
    public void Dismiss()
    {
        Record(Load(ref _cyclePeaks));
        (_sums, _cyclePeaks) = (default, default);
    }

    /// <summary>Sets the limits anew, from how strongly the scores depend on each other and from the renewed reference.</summary>
    public void Renew(in Dependence scores, in Reference reference)
    {
        _relief[TailKind] = (float)Math.Max(0, 1 - (RareFactor * reference.TailSquare(1, UnseenEvents)));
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
        state.Sync(10, _relief[..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ref Eight lanes) => Vector256.LoadUnsafe(ref lanes[0]);

    /// <summary>The score less 0.25; the square of its positive part less 1; the score less 1; and ±0.5 for extreme or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Steps(float score, int extremeSide)
    {
        Vector256<float> signed = Vector256.Create(score) * Vector256.Create(1f, 1, 1, 0, -1, -1, -1, 0);
        Vector256<float> positive = Vector256.MaxNative(signed, Vector256<float>.Zero);
        return Vector256.ConditionalSelect(Vector256.Create(0, -1, 0, 0, 0, -1, 0, 0).AsSingle(), positive * positive, signed)
            + Unsafe.Add(ref MemoryMarshal.GetReference(MemoryMarshal.Cast<float, Vector256<float>>(StepsByExtremeSide)), extremeSide + 1);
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

    /// <summary>
    /// The peaks of a sum's cycles have an exponential tail. So a limit some mean excesses above a known peak is passed by chance only
    /// very rarely, whatever the series. Until there are peaks to go by, the excess is what theory gives for so much dependence.
    /// </summary>
    private void SetLimit(int lane)
    {
        double ninth = _ninthPeaks[lane], excess = 0;
        foreach (float peak in PeaksOf(lane))
        {
            excess += (peak - ninth) / (Peaks - 1);
        }

        bool isOfEvents = _relief[lane] > 0;
        double least = LeastExcess[lane % Kinds];
        double above;
        if (lane % Kinds == ExtremeKind)
        {
            // Slow wander, which raises the far dependence, never makes a slice extreme.
            double forYouth = 1 + (DependentYouth * (_near - 1) / _slices);
            above = ExtremeExcesses * Math.Max(excess, least * Math.Sqrt(_near)) * forYouth;
        }
        else
        {
            double excesses = Excesses + Math.Log(Math.Max(1, _slices / LongEpoch));
            double forYouth = 1 + (((isOfEvents ? Youth : _youth) + (DependentYouth * (_far - 1))) / _slices);
            above = excesses * Math.Max(Math.Max(excess, least * _far), isOfEvents ? LeastEventExcess : 0) * forYouth;
        }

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
