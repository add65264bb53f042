using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Blocks;

/// <summary>
/// Sums of the powers of each block's d = s − c·l and length l, up to the third: enough for the mean, the asymptotic
/// variance and the skewness at constant cost a block. The centre c follows the mean, so that nothing cancels, and d is
/// scaled by a power of two, so that cubes neither overflow nor vanish.
/// </summary>
internal sealed class RunningMoments : IStateful
{
    private const double LargestScaled = 1e30;

    private Powers _sums;
    private double _origin;
    private double _centre;
    private int _exponent = 1000;
    private long _blocks;
    private long _blocksWhenCentred;

    /// <summary>Adds blocks whose <paramref name="sums"/> are of values less <paramref name="origin"/>.</summary>
    public void Add(ReadOnlySpan<double> sums, ReadOnlySpan<double> lengths, double origin)
    {
        _origin = _blocks == 0 ? origin : _origin;
        _blocks += sums.Length;
        double centre = _centre - (origin - _origin);
        int done = AddWhileSmall(sums, lengths, centre, Math.ScaleB(1, _exponent));
        while (done < sums.Length)
        {
            double large = sums[done] - (centre * lengths[done]);
            if (!double.IsFinite(large))
            {
                _sums.D = double.NaN;
                return;
            }

            Rescale(-Math.ILogB(large));
            done += AddWhileSmall(sums[done..], lengths[done..], centre, Math.ScaleB(1, _exponent));
        }
    }

    /// <summary>Moves the centre to the mean, if the blocks have doubled. Call it at places that do not depend on batching.</summary>
    public void Recentre()
    {
        if (_blocks >= 2 * _blocksWhenCentred && _sums.L > 0)
        {
            (_centre, _sums, _blocksWhenCentred) = (_centre + Math.ScaleB(_sums.D / _sums.L, -_exponent), _sums.AboutTheMean(), _blocks);
        }
    }

    /// <param name="length">The observations in the blocks.</param>
    /// <param name="lengthUnit">The weight that counts as a length of 1.</param>
    public RunningStatistics Statistics(long length, double lengthUnit)
    {
        Powers z = _sums.AboutTheMean();
        double mean = _origin + (_centre + Math.ScaleB(_sums.D / _sums.L, -_exponent));

        // Below this, the residuals are only the rounding of the sums that they were taken from.
        double noise = Math.Pow(1e-13 * Math.ScaleB(_centre, _exponent), 2) * z.LL;
        double variance = z.DD > noise ? z.DD / z.L : 0;
        double skewness = (z.DDD - (3 * variance * z.DL)) / z.L / Math.Pow(variance, 1.5);
        return new()
        {
            Blocks = _blocks,
            Length = length,
            Mean = Numbers.Known(mean),
            AsymptoticVariance = _blocks < 2 || !double.IsFinite(mean)
                ? null
                : Numbers.Known(Math.ScaleB(variance / lengthUnit, -2 * _exponent)),

            // With weights, the sums give the skewness per unit of weight; per observation is what Edgeworth needs.
            Skewness = _blocks < 2 ? null : Numbers.Known(skewness * Math.Sqrt(length / z.L)),
        };
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _sums);
        state.Sync(2, ref _origin);
        state.Sync(3, ref _centre);
        state.Sync(4, ref _exponent);
        state.Sync(5, ref _blocks);
        state.Sync(6, ref _blocksWhenCentred);
    }

    // It makes no call, or the compiler would keep the sums in memory.
    [MethodImpl(Kernel.Hot)]
    private int AddWhileSmall(ReadOnlySpan<double> sums, ReadOnlySpan<double> lengths, double centre, double scale)
    {
        // Each vector holds a sum and its mirror image, with d and l swapped.
        ref Powers p = ref _sums;
        Vector128<double> firsts = Vector128.Create(p.D, p.L), squares = Vector128.Create(p.DD, p.LL), products = Vector128.Create(p.DL);
        Vector128<double> cubes = Vector128.Create(p.DDD, p.LLL), mixed = Vector128.Create(p.DDL, p.DLL);
        lengths = lengths[..sums.Length];
        int block = 0;
        for (; block < sums.Length; block++)
        {
            double l = lengths[block], d = (sums[block] - (centre * l)) * scale;
            if (!(Math.Abs(d) < LargestScaled))
            {
                break;
            }

            Vector128<double> pair = Vector128.Create(d, l), swapped = Vector128.Shuffle(pair, Vector128.Create(1, 0)),
                squared = pair * pair;
            firsts += pair;
            squares += squared;
            products += pair * swapped;
            cubes += squared * pair;
            mixed += squared * swapped;
        }

        (p.D, p.L, p.DD, p.LL, p.DL) = (firsts[0], firsts[1], squares[0], squares[1], products[0]);
        (p.DDD, p.LLL, p.DDL, p.DLL) = (cubes[0], cubes[1], mixed[0], mixed[1]);
        return block;
    }

    private void Rescale(int exponent)
    {
        int by = exponent - _exponent;
        ref Powers p = ref _sums;
        (p.D, p.DL, p.DLL) = (Math.ScaleB(p.D, by), Math.ScaleB(p.DL, by), Math.ScaleB(p.DLL, by));
        (p.DD, p.DDL, p.DDD) = (Math.ScaleB(p.DD, 2 * by), Math.ScaleB(p.DDL, 2 * by), Math.ScaleB(p.DDD, 3 * by));
        _exponent = exponent;
    }

    /// <summary>Each field is the sum over the blocks of the product that its name spells.</summary>
    private struct Powers : IStateful
    {
        public double D, L, DD, DL, LL, DDD, DDL, DLL, LLL;

        public void Sync(StateCodec state)
        {
            state.Sync(1, ref D);
            state.Sync(2, ref L);
            state.Sync(3, ref DD);
            state.Sync(4, ref DL);
            state.Sync(5, ref LL);
            state.Sync(6, ref DDD);
            state.Sync(7, ref DDL);
            state.Sync(8, ref DLL);
            state.Sync(9, ref LLL);
        }

        /// <summary>The sums with d − m·l for d, where m = Σd / Σl; zeros if only rounding would be left.</summary>
        public readonly Powers AboutTheMean()
        {
            double m = D / L, squares = DD - (m * ((2 * DL) - (m * LL)));
            return squares <= 1e-14 * DD ? new() { L = L, LL = LL, LLL = LLL } : this with
            {
                D = 0,
                DD = squares,
                DL = DL - (m * LL),
                DDD = DDD - (m * ((3 * DDL) - (m * ((3 * DLL) - (m * LLL))))),
                DDL = DDL - (m * ((2 * DLL) - (m * LLL))),
                DLL = DLL - (m * LLL),
            };
        }
    }
}
