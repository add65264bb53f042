using MathNet.Numerics.Distributions;

namespace Regen.Models;

/// <summary>Closed forms for the models' long-run values.</summary>
internal static class Truths
{
    /// <summary>A value that is exponential at <paramref name="rate"/> with probability <paramref name="busy"/>, and otherwise 0.</summary>
    public static double? OfExponentialMixture(Statistic statistic, double busy, double rate, double? cycle) => statistic.Kind switch
    {
        StatisticKind.Mean => busy / rate,
        StatisticKind.PerCycle => cycle * busy / rate,
        StatisticKind.Variance => busy * (2 - busy) / (rate * rate),
        StatisticKind.Percentile => Math.Max(0, Math.Log(busy / (1 - statistic.Parameter)) / rate),
        StatisticKind.Above => statistic.Parameter < 0 ? 1 : busy * Math.Exp(-rate * statistic.Parameter),
        StatisticKind.Gini => busy * (2 - busy) / rate,
        StatisticKind.Wilcoxon => 1 - (2 * (1 - busy) * (1 - busy)),
        StatisticKind.Correlation => 1 - (busy * (2 - busy) * Math.Exp(-rate * statistic.Parameter)),
        _ => null,
    };

    /// <summary>Pollaczek and Khinchine's formula, and Takács' for the second moment, with gamma service times of mean 1.</summary>
    public static double? OfMG1(Statistic statistic, double load, double deviation)
    {
        double second = 1 + (deviation * deviation);
        double third = second * (1 + (2 * deviation * deviation)), mean = load * second / (2 * (1 - load));
        return statistic.Kind switch
        {
            StatisticKind.Mean => mean,
            StatisticKind.PerCycle => mean / (1 - load),
            StatisticKind.Variance => (mean * mean) + (load * third / (3 * (1 - load))),
            StatisticKind.Above when statistic.Parameter == 0 => load,
            _ => null,
        };
    }

    /// <summary>By level crossing, the store is empty with probability 2/5, and otherwise has density (2 + x)·exp(−x)/5.</summary>
    public static double? OfStorage(Statistic statistic) => statistic.Kind switch
    {
        StatisticKind.Mean => 4.0 / 5,
        StatisticKind.PerCycle => 2,
        StatisticKind.Variance => 2 - (16.0 / 25),
        StatisticKind.Above => statistic.Parameter < 0 ? 1 : (3 + statistic.Parameter) * Math.Exp(-statistic.Parameter) / 5,
        _ => null,
    };

    /// <summary>The law of a positive multiple of a value.</summary>
    public static double? Scaled(Func<Statistic, double?> truth, Statistic statistic, double factor) => statistic.Kind switch
    {
        StatisticKind.Mean or StatisticKind.PerCycle or StatisticKind.Percentile or StatisticKind.Gini => factor * truth(statistic),
        StatisticKind.Variance => factor * factor * truth(statistic),
        StatisticKind.Above when double.IsFinite(statistic.Parameter / factor) => truth(Statistic.Above(statistic.Parameter / factor)),
        StatisticKind.Wilcoxon => truth(statistic),
        _ => null,
    };

    /// <summary>A law that is symmetric about 0.</summary>
    public static double? OfSymmetric(Statistic statistic, double? variance, bool isNormal)
    {
        double deviation = Math.Sqrt(variance ?? 1);
        return statistic.Kind switch
        {
            StatisticKind.Mean or StatisticKind.Wilcoxon => 0,
            StatisticKind.Variance => variance,
            StatisticKind.Percentile when isNormal || statistic.Parameter == 0.5 => Normal.InvCDF(0, deviation, statistic.Parameter) + 0.0,
            StatisticKind.Above when isNormal => Normal.CDF(0, deviation, -statistic.Parameter),
            StatisticKind.Gini when isNormal => 2 * deviation / Math.Sqrt(Math.PI),
            StatisticKind.Correlation when isNormal => (2 * Normal.CDF(0, deviation * Math.Sqrt(2), statistic.Parameter)) - 1,
            _ => null,
        };
    }
}
