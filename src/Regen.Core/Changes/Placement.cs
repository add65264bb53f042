using Regen.Input;

namespace Regen.Changes;

/// <summary>Once a change is found, says where among the latest observations it happened.</summary>
internal static class Placement
{
    // How far the best observation is looked for, each side of the best slice.
    private const int Reach = 2 * Slices.Length;
    private const int Rounds = 3;

    /// <summary>How many of the latest observations are after the change.</summary>
    /// <param name="latest">Observations that end with a whole slice.</param>
    /// <param name="isRatio">Whether their weights are denominators.</param>
    /// <param name="evidence">Of a slice's mean: about 0 before the change, and positive after it.</param>
    /// <param name="extreme">The evidence of a slice that is beyond nearly all those before the change.</param>
    public static int Of(in Batch latest, bool isRatio, Func<double, double> evidence, double extreme)
    {
        ReadOnlySpan<double> values = latest.Values, denominators = Slices.Denominators(latest, isRatio);

        // The likeliest start of a shift of unknown size has the greatest sum over the root of its length.
        (int after, double best, double sum) = (latest.Length, 0, 0);
        for (int length = Slices.Length; length <= latest.Length; length += Slices.Length)
        {
            sum += evidence(Slices.MeanAt(values, denominators, values.Length - length));
            (after, best) = sum / Math.Sqrt(length) > best ? (length, sum / Math.Sqrt(length)) : (after, best);
        }

        // A level that keeps on rising shows most at its end, yet it began with the first extreme slice.
        int boundary = values.Length - after;
        while (boundary >= Slices.Length && evidence(Slices.MeanAt(values, denominators, boundary - Slices.Length)) >= extreme)
        {
            boundary -= Slices.Length;
        }

        return Near(values, values.Length - boundary);
    }

    /// <summary>
    /// The same, for a rise in the rate of rare events: the start that is likeliest if they come at random (a Poisson process).
    /// </summary>
    /// <param name="latest">Observations that end with a whole slice.</param>
    /// <param name="isRatio">Whether their weights are denominators.</param>
    /// <param name="usual">The mean of a slice without an event.</param>
    /// <param name="slices">How many slices the epoch has had, the latest included, and how many of them held an event.</param>
    public static int OfEvents(in Batch latest, bool isRatio, double usual, (long All, long Events) slices)
    {
        ReadOnlySpan<double> values = latest.Values, denominators = Slices.Denominators(latest, isRatio);
        (int after, int events, double best) = (Math.Min(Slices.Length, values.Length), 0, double.NegativeInfinity);
        for (int count = 1; count <= values.Length / Slices.Length; count++)
        {
            events += Slices.MeanAt(values, denominators, values.Length - (count * Slices.Length)) > usual ? 1 : 0;
            (long eventsBefore, long countBefore) = (Math.Max(0, slices.Events - events), Math.Max(1, slices.All - count));
            bool isRise = events * countBefore > eventsBefore * count;
            double likelihood = LogLikelihood(events, count) + LogLikelihood(eventsBefore, countBefore);
            (after, best) = isRise && likelihood > best ? (count * Slices.Length, likelihood) : (after, best);
        }

        // The epoch begins with the first event itself.
        return after - Math.Max(0, values[^after..].IndexOfAnyExcept(usual));

        static double LogLikelihood(long events, long count) => events == 0 ? 0 : events * Math.Log((double)events / count);
    }

    /// <summary>The same, given about how many they are.</summary>
    public static int Near(ReadOnlySpan<double> values, int after)
    {
        // A boundary that is far off mixes the two levels on one side. Each round starts from a better one.
        int boundary = Math.Max(0, values.Length - after);
        for (int round = 0, last = -1; round < Rounds && boundary != last; round++)
        {
            (last, boundary) = (boundary, Refine(values, boundary));
        }

        return values.Length - boundary;
    }

    /// <summary>Where some values are best divided into two levels, the later being higher for a direction of 1 and lower for −1.</summary>
    /// <returns>How many values come before that place.</returns>
    public static int BestSplit(ReadOnlySpan<double> values, int direction)
    {
        (double total, double before, double best, int split) = (Vectors.Sum(values), 0, 0, 0);
        for (int count = 1; count < values.Length; count++)
        {
            before += values[count - 1];
            double contrast = direction * ((total * count / values.Length) - before) / Math.Sqrt((double)count * (values.Length - count));
            (split, best) = contrast > best ? (count, contrast) : (split, best);
        }

        return split;
    }

    /// <summary>
    /// Moves a boundary from a slice to the exact observation. One value of an outage on the wrong side would spoil an epoch's result.
    /// So each side is given its own spread, which sends any value that the calmer side could not have given to the other.
    /// </summary>
    private static int Refine(ReadOnlySpan<double> values, int boundary)
    {
        if (boundary < Reach || values.Length - boundary < Reach)
        {
            return boundary;
        }

        (double before, double beforeSpread) = Moments(values[..(boundary - Slices.Length)]);
        (double after, double afterSpread) = Moments(values[(boundary + Slices.Length)..]);

        // A level that never varies still needs a spread to divide by.
        double least = Math.Abs(after - before) * 1e-6;
        (beforeSpread, afterSpread) = (Math.Max(beforeSpread, least), Math.Max(afterSpread, least));
        (double gain, double best, int from, int to) = (0, double.NegativeInfinity, boundary - Reach + 1, boundary + Reach - 1);
        for (int at = to; at >= from; at--)
        {
            gain += Misfit(values[at], before, beforeSpread) - Misfit(values[at], after, afterSpread);
            (boundary, best) = gain > best ? (at, gain) : (boundary, best);
        }

        return boundary;
    }

    /// <summary>
    /// Minus the log density of Student's distribution at 4 degrees of freedom, whose tails forgive a level its own outliers.
    /// </summary>
    private static double Misfit(double value, double mean, double spread) =>
        Math.Log(spread) + (2.5 * Math.Log(1 + (Math.Pow((value - mean) / spread, 2) / 4)));

    private static (double Mean, double Spread) Moments(ReadOnlySpan<double> values)
    {
        double mean = 0, squares = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double step = values[i] - mean;
            mean += step / (i + 1);
            squares += step * (values[i] - mean);
        }

        return (mean, Math.Sqrt(squares / values.Length));
    }
}
