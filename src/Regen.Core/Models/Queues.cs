using MathNet.Numerics.LinearAlgebra;

namespace Regen.Models;

/// <summary>Single-server queues and stores. Each method takes the state to start from, and gives the function of the next value.</summary>
internal static class Queues
{
    private const double Flip = 0.002;

    private static readonly double[] BurstyRates = [0.2, 0.7];

    /// <summary>Lindley's recursion: a customer waits for what the one before still had to wait and be served.</summary>
    public static Func<double> Waits(Func<double> service, Func<double> gap, double from)
    {
        double next = Math.Max(0, from);
        return () =>
        {
            double wait = next;
            next = Math.Max(0, wait + service() - gap());
            return wait;
        };
    }

    public static Func<double> Sojourns(Noise noise, double load, double from)
    {
        double sojourn = from;
        return () => sojourn = Math.Max(0, sojourn - noise.Exponential(load)) + noise.Exponential(1);
    }

    public static Func<double> BurstyWaits(Noise noise, double from)
    {
        int phase = noise.Uniform() < 0.5 ? 0 : 1;
        return Waits(() => noise.Exponential(1), () => noise.Exponential(BurstyRates[phase ^= noise.Uniform() < Flip ? 1 : 0]), from);
    }

    /// <summary>
    /// The number that an arrival finds is matrix-geometric (Neuts): it is n with probabilities θ·(I − R)·Rⁿ, where
    /// R = Σ Rᵏ·A(k), and A(k) holds the chance of k services in a gap and then of each phase.
    /// </summary>
    public static double BurstyMean()
    {
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(2), rate = identity * 0;
        Matrix<double> flips = CreateMatrix.Dense(2, 2, (from, to) => from == to ? 1 - Flip : Flip);
        for (double change = 1; change > 1e-14;)
        {
            Matrix<double> current = rate;
            rate = CreateMatrix.DenseOfColumnVectors(BurstyRates.Select((arrivals, phase) =>
                (identity - (current / (1 + arrivals))).Inverse().Column(phase) * (arrivals / (1 + arrivals)))) * flips;
            change = (rate - current).InfinityNorm();
        }

        return (rate * (identity - rate).Inverse()).RowSums().Average();
    }

    /// <summary>Between inputs x + 2 decays at rate 1/2, until the store is empty.</summary>
    public static Func<double> StorageContents(Noise noise, double from)
    {
        double next = Math.Max(0, from);
        return () =>
        {
            double content = next;
            next = Math.Max(0, ((content + noise.Exponential(1) + 2) * Math.Exp(-noise.Exponential(1) / 2)) - 2);
            return content;
        };
    }
}
