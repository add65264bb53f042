using MathNet.Numerics.LinearAlgebra;

namespace Regen.Studies.Papers;

/// <summary>
/// A rival, Bühlmann's sieve bootstrap: fit an autoregression of the order that Akaike's criterion picks, and resample its residuals.
/// </summary>
internal sealed class SieveBootstrap
{
    /// <summary>Nearly half of 200 values: the most that least squares can fit, with some residuals left.</summary>
    public const int LongestOrder = 95;

    private const int BurnIn = 50;

    private readonly int _length;
    private readonly double[] _coefficients;
    private readonly double[] _residuals;

    /// <param name="path">The series.</param>
    /// <param name="isLong">Whether to fit by least squares, up to <see cref="LongestOrder"/>.</param>
    public SieveBootstrap(double[] path, bool isLong = false)
    {
        (_length, Centre) = (path.Length, path.Average());
        double[] centred = Array.ConvertAll(path, value => value - Centre);
        _coefficients = isLong ? LeastSquares(centred) : YuleWalker(centred);
        double[] errors = [.. Enumerable.Range(Order, _length - Order).Select(i => centred[i] - Predict(centred, i))];
        double bias = errors.Average();
        _residuals = Array.ConvertAll(errors, error => error - bias);
    }

    /// <summary>The expected mean of a resample.</summary>
    public double Centre { get; }

    public int Order => _coefficients.Length;

    public double[] Resample(Random random)
    {
        var series = new double[Order + BurnIn + _length];
        for (int i = Order; i < series.Length; i++)
        {
            series[i] = Predict(series, i) + _residuals[random.Next(_residuals.Length)];
        }

        return Array.ConvertAll(series[^_length..], value => value + Centre);
    }

    /// <summary>The Yule-Walker equations, solved by Durbin and Levinson's recursion for each order up to 10·log₁₀ n.</summary>
    private static double[] YuleWalker(double[] centred)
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

    /// <summary>Akaike's criterion on the n − q residuals. Their mean square falls to 0 as q nears n / 2.</summary>
    private static double[] LeastSquares(double[] centred)
    {
        // Sums of the products of each value and those before it. A lower order can use one more value.
        Matrix<double> products = Matrix<double>.Build.Dense(LongestOrder + 1, LongestOrder + 1);
        (double[] best, double leastCriterion) = ([], double.PositiveInfinity);
        for (int order = centred.Length - 1; order >= 1; order--)
        {
            var lagged = Vector<double>.Build.Dense(LongestOrder + 1, lag => lag <= order ? centred[order - lag] : 0);
            products.Add(lagged.OuterProduct(lagged), products);
            if (order <= LongestOrder)
            {
                Vector<double> withNext = products.Column(0, 1, order);
                Vector<double> fit = products.SubMatrix(1, order, 1, order).Cholesky().Solve(withNext);
                double meanSquare = (products[0, 0] - (fit * withNext)) / (centred.Length - order);
                double criterion = ((centred.Length - order) * Math.Log(meanSquare)) + (2 * order);
                (best, leastCriterion) = criterion < leastCriterion ? ([.. fit], criterion) : (best, leastCriterion);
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
