namespace Regen.Decisions;

/// <summary>Brings results that were measured in different units, such as two files in ms and s, to one.</summary>
internal static class Rescaling
{
    /// <summary>The result in the unit of another. If either unit is unknown, they are taken to be the same.</summary>
    /// <exception cref="UnitException">The units differ, and the statistic cannot be converted.</exception>
    public static IntervalEstimate ToUnitOf(IntervalEstimate model, IntervalEstimate result)
    {
        (string? from, string? to) = (result.Unit ?? result.ColumnUnit, model.Unit ?? model.ColumnUnit);
        double? ratio = from is null || to is null ? 1 : Amount.Convert(1, from, to);
        if (ratio == 1 || result.Statistic == Statistic.Wilcoxon.Name)
        {
            return result;
        }

        // The parameter of above:X, for one, would have meant something else in each.
        if (ratio is not { } scale || result.IsUnitless)
        {
            throw new UnitException(
                $"'{model.Series}' is in {to} in one input and in {from} in another, so {result.Statistic} cannot be compared.");
        }

        double factor = result.Statistic == Statistic.Variance.Name ? scale * scale : scale;
        return result with
        {
            Estimate = result.Estimate * factor,
            Lower = result.Lower * factor,
            Upper = result.Upper * factor,
            StandardError = result.StandardError * factor,
            Overall = result.Overall * factor,
            Plain = result.Plain * factor,
            SampleMean = result.SampleMean * scale,
            Latest = result.Latest * scale,
            Quantiles = result.Quantiles?.Times(factor),
            Unit = model.Unit,
            ColumnUnit = model.ColumnUnit,
            AcrossRuns = result.AcrossRuns is { } runs ? runs with { Values = new(runs.Values.Select(value => value * factor)) } : null,
        };
    }
}
