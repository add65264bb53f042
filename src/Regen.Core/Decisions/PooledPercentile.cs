namespace Regen.Decisions;

/// <summary>
/// A percentile of several replicas' values together, from their merged distributions. A replica's own interval says how uncertain
/// its share of values under a point is. Those uncertainties are added by weight, and turned back into values.
/// </summary>
internal static class PooledPercentile
{
    /// <param name="parts">Each has its <see cref="IntervalEstimate.Quantiles"/>, and their shares sum to 1.</param>
    /// <param name="share">Which percentile: 0.95 for p95.</param>
    public static (double Lower, double Value, double Upper) Of(IReadOnlyList<Replica> parts, double share)
    {
        Distribution[] all = [.. parts.Select(part => new Distribution(part, share))];
        (double least, double most) = (all.Min(each => each.Values[0]), all.Max(each => each.Values[^1]));
        double Quantile(double wanted) => Bisect(least, most, x => all.Sum(each => each.Part.Share * each.ShareUpTo(x)) >= wanted);

        double value = Quantile(share), below = 0, above = 0;
        foreach (Distribution each in all)
        {
            // The error of a share s goes as the root of s(1 − s). The pooled percentile may lie far from the replica's own.
            double there = Math.Clamp(share, each.ShareUnder(value), each.ShareUpTo(value));
            double weight = each.Part.Share * Math.Sqrt(there * (1 - there) / (share * (1 - share)));
            below += weight * Math.Max(0, share - each.ShareUnder(each.Part.Lower));
            above += weight * Math.Max(0, each.ShareUpTo(each.Part.Upper) - share);
        }

        (double lower, double upper) = (Quantile(share - below), Quantile(share + above));
        return Array.TrueForAll(all, each => Array.TrueForAll(each.Values, double.IsInteger))
            ? (Math.Floor(lower), Math.Round(value), Math.Ceiling(upper))
            : (lower, value, upper);
    }

    /// <summary>The least point of a range at which a test holds that, once true, stays true.</summary>
    private static double Bisect(double low, double high, Func<double, bool> holds)
    {
        high = holds(low) ? low : high;
        for (double middle = (low / 2) + (high / 2); middle > low && middle < high; middle = (low / 2) + (high / 2))
        {
            (low, high) = holds(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>One replica's table, with its own percentile added, and straight lines in log-odds between the entries.</summary>
    private sealed class Distribution
    {
        private readonly double[] _logOdds;

        public Distribution(Replica part, double share)
        {
            Part = part;
            Values = [.. part.Result.Quantiles!.Values.Append(part.Value).Order()];
            _logOdds = [.. QuantileTable.Shares.Append(share).Order().Select(each => Math.Log(each / (1 - each)))];
        }

        public Replica Part { get; }

        public double[] Values { get; }

        public double ShareUpTo(double x) => ShareAfter(Array.FindLastIndex(Values, value => value <= x), x);

        public double ShareUnder(double x) => ShareAfter(Array.FindLastIndex(Values, value => value < x), x);

        private double ShareAfter(int entry, double x)
        {
            if (entry < 0 || entry == Values.Length - 1)
            {
                return entry < 0 ? 0 : 1;
            }

            double along = (x - Values[entry]) / (Values[entry + 1] - Values[entry]);
            return 1 / (1 + Math.Exp(-double.Lerp(_logOdds[entry], _logOdds[entry + 1], along)));
        }
    }
}
