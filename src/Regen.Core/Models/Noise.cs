using MathNet.Numerics.Distributions;

namespace Regen.Models;

/// <summary>The random numbers of one simulation. The sequence is ours, so a seed means the same on every runtime.</summary>
internal sealed class Noise(long seed) : Random
{
    private readonly ulong _seed = Seeds.ForSeries(seed, "simulation");
    private long _drawn;

    public double Uniform() => Seeds.Uniform(_seed, _drawn++);

    public double Exponential(double rate) => -Math.Log(Uniform()) / rate;

    public double Normal() => MathNet.Numerics.Distributions.Normal.Sample(this, 0, 1);

    public double GammaOfMeanOne(double deviation) => deviation < 1e-6
        ? 1
        : Gamma.Sample(this, 1 / (deviation * deviation), 1 / (deviation * deviation));

    /// <summary>What the distributions' samplers draw from.</summary>
    public override double NextDouble() => Uniform();
}
