using MathNet.Numerics.Statistics;

namespace Regen.Studies.Papers;

/// <summary>A rival, the moving-block bootstrap: join stretches of one length that start anywhere in the path.</summary>
internal sealed class MovingBlockBootstrap
{
    private readonly double[] _path;
    private readonly int _blockLength;

    public MovingBlockBootstrap(double[] path)
    {
        (_path, _blockLength) = (path, ChooseLength(path));
        Centre = BlockMeans(path, _blockLength).Average();
    }

    /// <summary>The expected mean of a resample. It is not the path's, whose ends are in fewer blocks.</summary>
    public double Centre { get; }

    public double[] Resample(Random random)
    {
        var series = new double[_path.Length];
        for (int at = 0; at < series.Length; at += _blockLength)
        {
            Array.Copy(_path, random.Next(_path.Length - _blockLength + 1), series, at, Math.Min(_blockLength, series.Length - at));
        }

        return series;
    }

    /// <summary>
    /// Hall, Horowitz and Jing's rule for the variance of the mean, with the 2007 paper's sizes: find the length with which
    /// stretches of n^(10/21) values best match a pilot estimate at length n^(1/4), and scale it up to n.
    /// </summary>
    private static int ChooseLength(double[] path)
    {
        int stretch = (int)Math.Round(Math.Pow(path.Length, 10.0 / 21));
        double pilot = LongRunVariance(path, (int)Math.Round(Math.Pow(path.Length, 0.25)));
        double[][] stretches = [.. Enumerable.Range(0, path.Length - stretch + 1).Select(start => path[start..(start + stretch)])];
        int best = Enumerable.Range(1, stretch / 2)
            .MinBy(length => stretches.Sum(values => Math.Pow(LongRunVariance(values, length) - pilot, 2)));
        return (int)Math.Round(best * Math.Cbrt((double)path.Length / stretch));
    }

    private static double LongRunVariance(double[] values, int length) =>
        length * ArrayStatistics.PopulationVariance(BlockMeans(values, length));

    private static double[] BlockMeans(double[] values, int length)
    {
        var means = new double[values.Length - length + 1];
        for (int start = 0; start < means.Length; start++)
        {
            foreach (double value in values.AsSpan(start, length))
            {
                means[start] += value / length;
            }
        }

        return means;
    }
}
