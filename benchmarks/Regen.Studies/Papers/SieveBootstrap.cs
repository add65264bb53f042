namespace Regen.Studies.Papers;

/// <summary>A rival, Bühlmann's sieve bootstrap: fit an autoregression of the order that Akaike's criterion picks, and resample its residuals.</summary>
internal sealed class SieveBootstrap
{
    private const int BurnIn = 50;

    private readonly int _length;
    private readonly double[] _coefficients;
    private readonly double[] _residuals;

    public SieveBootstrap(double[] path)
    {
        (_length, Centre) = (path.Length, path.Average());
        double[] centred = Array.ConvertAll(path, value => value - Centre);
        _coefficients = Fit(centred);
        double[] errors = [.. Enumerable.Range(Order, _length - Order).Select(i => centred[i] - Predict(centred, i))];
        double bias = errors.Average();
        _residuals = Array.ConvertAll(errors, error => error - bias);
    }

    /// <summary>The expected mean of a resample.</summary>
    public double Centre { get; }

    private int Order => _coefficients.Length;

    public double[] Resample(Random random)
    {
        var series = new double[BurnIn + _length];
        for (int i = Order; i < series.Length; i++)
        {
            series[i] = Predict(series, i) + _residuals[random.Next(_residuals.Length)];
        }

        return Array.ConvertAll(series[BurnIn..], value => value + Centre);
    }

    /// <summary>The Yule-Walker equations, solved by Durbin and Levinson's recursion for each order up to 10·log₁₀ n.</summary>
    private static double[] Fit(double[] centred)
    {
        int length = centred.Length, highest = (int)(10 * Math.Log10(length));
        double[] products = [.. Enumerable.Range(0, highest + 1).Select(lag => Vectors.Dot(centred.AsSpan(lag), centred))];
        double[] coefficients = [], best = [];
        double error = products[0], leastCriterion = length * Math.Log(error);
        for (int order = 1; order <= highest; order++)
        {
            double[] before = coefficients;
            double partial = (products[order] - before.Select((coefficient, lag) => coefficient * products[order - 1 - lag]).Sum()) / error;
            coefficients = [.. before.Select((coefficient, lag) => coefficient - (partial * before[^(lag + 1)])), partial];
            error *= 1 - (partial * partial);
            double criterion = (length * Math.Log(error)) + (2 * order);
            if (criterion < leastCriterion)
            {
                (best, leastCriterion) = (coefficients, criterion);
            }
        }

        return best;
    }

    private double Predict(double[] series, int at)
    {
        double prediction = 0;
        for (int lag = 0; lag < Order; lag++)
        {
            prediction += _coefficients[lag] * series[at - 1 - lag];
        }

        return prediction;
    }
}
