using Regen.State;
using Regen.Unusual;

namespace Regen.Streaming;

/// <summary>The rules <c>unusual</c>, <c>unusual:high</c> and <c>unusual:low</c>.</summary>
/// <param name="rule">One of them.</param>
/// <param name="side">1 for high values, -1 for low ones, and 0 for both.</param>
internal sealed class UnusualWatch(AlertRule rule, int side) : RuleWatch(rule)
{
    private readonly UnusualDetector _detector = new(side);
    private double _worst;

    public override bool Add(in Reading reading)
    {
        if (reading.Ticks == 0 || !_detector.Add(reading.Ticks, reading.Value))
        {
            return false;
        }

        if (_detector.Surprise is { } surprise)
        {
            Since = IsFiring ? Since : reading.Ticks;
            _worst = !IsFiring || surprise.Side * _detector.Reading > surprise.Side * _worst ? _detector.Reading : _worst;
        }

        IsFiring = _detector.IsFiring;
        return true;
    }

    public override Finding Explain(long now, string? unit, ResultLook? look)
    {
        string Say(double value) => Wording.Amount(value, unit, "mean");
        return new(_worst, unit, _detector.Surprise?.Sentence(Say) ?? $"The values are usual again. At worst they reached {Say(_worst)}.");
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(10, _detector);
        state.Sync(11, ref _worst);
    }
}
