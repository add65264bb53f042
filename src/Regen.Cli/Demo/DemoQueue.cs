using Regen.Models;

namespace Regen.Cli.Demo;

/// <summary>One simulated queue, measured both our way and the textbook way.</summary>
internal sealed class DemoQueue(Model model, long seed) : IDisposable
{
    private const double Normal975 = 1.959963984540054;

    private readonly IEnumerator<Observation> _waits = model.Observations(seed).GetEnumerator();
    private readonly RegenerativeEstimator _estimator = new(new EstimatorOptions { Cut = Cut.At(0), Seed = seed }, "wait");
    private readonly double _truth = model.TrueValue(Statistic.Mean)!.Value;
    private long _count;
    private double _mean;
    private double _squares;

    /// <summary>Serves customers until this many have been, in all, and looks at both intervals.</summary>
    public DemoLook RunTo(long customers)
    {
        while (_count < customers && _waits.MoveNext())
        {
            var wait = _waits.Current.Value;
            _estimator.Add(wait);
            var step = wait - _mean;
            _mean += step / ++_count;
            _squares += step * (wait - _mean);
        }

        var arm = Normal975 * Math.Sqrt(_squares / (_count - 1) / _count);
        return new DemoLook(_estimator.Estimate(), _mean - arm, _mean + arm, _truth);
    }

    public void Dispose() => _waits.Dispose();
}

/// <summary>Our interval and the textbook's, mean ± 1.96 s/√n, on the same waits, with the mean that both aim at.</summary>
internal sealed record DemoLook(IntervalEstimate Estimate, double TextbookLower, double TextbookUpper, double Truth)
{
    public bool OursHolds => Estimate.Lower <= Truth && Truth <= Estimate.Upper;

    public bool TextbookHolds => TextbookLower <= Truth && Truth <= TextbookUpper;
}
