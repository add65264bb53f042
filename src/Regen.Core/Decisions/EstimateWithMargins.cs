namespace Regen.Decisions;

/// <summary>An estimate and how far its interval reaches on each side, in a form that independent estimates can be added in.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Below">The distance to the lower bound.</param>
/// <param name="Above">The distance to the upper bound.</param>
/// <param name="Error">The standard error, if the margins are those of one bootstrap of it; else 0.</param>
internal readonly record struct EstimateWithMargins(double Value, double Below, double Above, double Error = 0)
{
    public double Lower => Value - Below;

    public double Upper => Value + Above;

    public bool MayBeZero => Lower <= 0 && Upper >= 0;

    private double Half => (Below / 2) + (Above / 2);

    public static EstimateWithMargins Between(double lower, double value, double upper) =>
        new(value, Math.Max(0, value - lower), Math.Max(0, upper - value));

    /// <summary>A result's interval, widened to hold the plain value if values were left out; null if it has none.</summary>
    public static EstimateWithMargins? Of(IntervalEstimate result)
    {
        if (result is not { Estimate: { } value, Lower: { } lower, Upper: { } upper })
        {
            return null;
        }

        double plain = result.Status == Status.Ok ? value : result.Plain ?? (result.Epochs.Count == 0 ? result.Overall : null) ?? value;
        bool isOneBootstrap = plain >= lower && plain <= upper && !SpansEpochs(result);
        return Between(Math.Min(lower, plain), value, Math.Max(upper, plain)) with
        {
            Error = isOneBootstrap ? result.StandardError ?? 0 : 0,
        };
    }

    /// <summary>The same bounds around another estimate, and widened to hold it if they do not.</summary>
    public EstimateWithMargins Around(double value) => Between(Lower, value, Upper);

    /// <summary>Whether the result describes more than its present epoch.</summary>
    public static bool SpansEpochs(IntervalEstimate result) => result.Present is not null;

    /// <summary>
    /// The interval of a sum of two independent estimates. A studentised bootstrap moves the normal interval in two ways: skew
    /// shifts it, and doubt about the variance widens it. With w each side's share of the variance, the sum's shift is Σ w·shift
    /// (its third cumulant), and its quantile exceeds z by Σ w²·excess (Welch's degrees of freedom). So the two published
    /// intervals say, to second order, what resampling both sides together would. Other margins are joined in quadrature.
    /// </summary>
    /// <param name="other">The second estimate.</param>
    /// <param name="z">The normal quantile at the intervals' level.</param>
    public EstimateWithMargins Plus(EstimateWithMargins other, double z)
    {
        if (Error == 0 || other.Error == 0)
        {
            return new(Value + other.Value, double.Hypot(Below, other.Below), double.Hypot(Above, other.Above));
        }

        double error = double.Hypot(Error, other.Error), quantile = z, shift = 0;
        foreach (EstimateWithMargins side in (ReadOnlySpan<EstimateWithMargins>)[this, other])
        {
            double weight = Math.Pow(side.Error / error, 2);
            quantile += weight * weight * ((side.Half / side.Error) - z);
            shift += weight * (side.Above - side.Half);
        }

        return new(Value + other.Value, Math.Max(0, (quantile * error) - shift), Math.Max(0, (quantile * error) + shift), error);
    }

    public EstimateWithMargins Times(double factor) => factor >= 0
        ? new(Value * factor, Below * factor, Above * factor, Error * factor)
        : new(Value * factor, Above * -factor, Below * -factor, Error * -factor);

    /// <summary>The margins for repeated looks. The short margin of a skewed interval counts as no less than the normal one.</summary>
    public EstimateWithMargins Widened(double widening, double z) =>
        widening == 1 ? this : new(Value, widening * Math.Max(Below, z * Error), widening * Math.Max(Above, z * Error));

    /// <summary>
    /// Fieller's interval for the ratio to an independent estimate: every r for which the interval of this − r·other holds 0.
    /// It therefore holds 1 exactly when that of the difference holds 0. Null if the other may be 0.
    /// </summary>
    public EstimateWithMargins? Over(EstimateWithMargins other, double z, double widening)
    {
        if (other.Widened(widening, z).MayBeZero)
        {
            return null;
        }

        EstimateWithMargins top = this;
        double ratio = Value / other.Value;
        double Reach(int direction)
        {
            bool Holds(double distance) => top.Plus(other.Times(-(ratio + (direction * distance))), z).Widened(widening, z).MayBeZero;
            double inside = 0, outside = (top.Half + (Math.Abs(ratio) * other.Half)) / Math.Abs(other.Value);
            while (outside is > 0 and < 1e100 && Holds(outside))
            {
                (inside, outside) = (outside, 2 * outside);
            }

            for (int step = 0; step < 40; step++)
            {
                double middle = (inside + outside) / 2;
                (inside, outside) = Holds(middle) ? (middle, outside) : (inside, middle);
            }

            return outside;
        }

        var margins = new EstimateWithMargins(ratio, Reach(-1), Reach(1));
        return margins.Half < 1e99 && double.IsFinite(ratio) ? margins : null;
    }
}
