using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>
/// The slowest cosine waves in the residuals: wave q is c = √2·Σ z·cos(π·q·t), with t the middle of a block as a share of the whole.
/// For independent blocks each c² estimates Σz², so a larger one shows dependence on that scale of time. Unlike sums of
/// neighbouring blocks, they hardly depend on where the series was cut. All figures are in the residuals' scaled unit.
/// </summary>
internal sealed class Waves
{
    public const int Most = 32;

    /// <summary>The waves that measure slow wander.</summary>
    public const int Slowest = 3;

    // The waves that test for it, and the sum of their weights 1/q. The slower a wave, the more of a wander it holds.
    private const int Tested = 4;
    private const double TestWeights = 1 + (1 / 2.0) + (1 / 3.0) + (1 / 4.0);

    // c² for waves 1, 2 and so on. M blocks hold M − 1 waves.
    private readonly double[] _powers;

    public Waves(Residuals blocks)
    {
        _powers = new double[Math.Clamp(blocks.Count - 1, 0, Most)];
        Span<double> sums = stackalloc double[Most], byChance = stackalloc double[Tested];
        double total = blocks.Lengths.Sum(), start = 0;
        for (int block = 0; block < blocks.Count; start += blocks.Lengths[block++])
        {
            double first = double.CosPi((start + (blocks.Lengths[block] / 2)) / total);
            (double before, double term) = (blocks.Scaled[block], blocks.Scaled[block] * first);
            for (int wave = 0; wave < Most; wave++)
            {
                sums[wave] += term;
                if (wave < Tested)
                {
                    byChance[wave] += term * term;
                }

                // cos((q + 1)·x) = 2·cos(x)·cos(q·x) − cos((q − 1)·x).
                (before, term) = (term, (2 * first * term) - before);
            }
        }

        for (int wave = 0; wave < _powers.Length; wave++)
        {
            _powers[wave] = 2 * sums[wave] * sums[wave];
            SlowPower += wave < Slowest ? _powers[wave] / Slowest : 0;
            if (wave < Tested && byChance[wave] > 0)
            {
                SlowExcess += sums[wave] * sums[wave] / byChance[wave] / (wave + 1) / TestWeights;
            }
        }
    }

    /// <summary>The mean c² of the slowest waves.</summary>
    public double SlowPower { get; }

    /// <summary>
    /// The weighted mean of the first c², each over what the same blocks would give it with random signs: about 1 for independent blocks.
    /// One huge block, as a busy queue has, cannot raise it.
    /// </summary>
    public double SlowExcess { get; }

    /// <summary>The mean c² of the first waves, with weights that fall in a line to 0.</summary>
    public double Power(int waves)
    {
        waves = Math.Min(waves, _powers.Length);
        double sum = 0;
        for (int wave = 0; wave < waves; wave++)
        {
            sum += (waves - wave) * _powers[wave];
        }

        return sum / (waves * (waves + 1) / 2);
    }

    /// <summary>√K times the lag-1 correlation of the series seen as K equal stretches: standard normal for independent blocks.</summary>
    public double LagStatistic(int stretches)
    {
        stretches = Math.Min(stretches, _powers.Length + 1);
        (double products, double squares) = (0, 0);
        for (int wave = 1; wave < stretches; wave++)
        {
            products += _powers[wave - 1] * double.CosPi((double)wave / stretches);
            squares += _powers[wave - 1];
        }

        return Math.Sqrt(stretches) * products / squares;
    }
}
