using Regen.State;

namespace Regen.Unusual;

/// <summary>What made a series unusual, with the numbers that a person needs to see it.</summary>
internal sealed class Surprise : IStateful
{
    public Feature Feature { get; set; }

    /// <summary>1 for above the usual range, and -1 for below it.</summary>
    public int Side { get; set; }

    /// <summary>The feature's value; for a jump, the mean that it jumped from.</summary>
    public double Size { get; set; }

    /// <summary>The feature's usual range; for a jump, that of the readings.</summary>
    public ValueRange Usual { get; set; }

    public double Reading { get; set; }

    /// <summary>How long a past the range describes.</summary>
    public long PastTicks { get; set; }

    /// <summary>Says what happened and what was usual. <paramref name="show"/> writes a number with the series' unit.</summary>
    public string Sentence(Func<double, string> show)
    {
        string past = $"the last {Past()}";
        string moved = Side > 0 ? "rose" : "fell";
        string usual = show(Usual.Low) == show(Usual.High) ? $"at {show(Usual.Low)}" : $"between {show(Usual.Low)} and {show(Usual.High)}";
        return Feature switch
        {
            Feature.Value => $"The value {moved} to {show(Reading)}. In {past} it usually stayed {usual}.",
            Feature.Mean => $"The mean of {Features.Window} readings {moved} to {show(Size)}. In {past} it usually stayed {usual}.",
            Feature.Jump =>
                $"The value {moved} from about {show(Size)} to {show(Reading)}. In {past} it usually moved less suddenly, "
                + $"and stayed {usual}.",
            _ => $"The value is erratic: it moves by about {show(Size)} from one reading to the next. "
                + $"In {past} it usually moved by at most {show(Usual.High)}.",
        };
    }

    public void Sync(StateCodec state)
    {
        Feature = (Feature)state.Synced(1, (int)Feature);
        Side = state.Synced(2, Side);
        Size = state.Synced(3, Size);
        Usual = new(state.Synced(4, Usual.Low), state.Synced(5, Usual.High));
        Reading = state.Synced(6, Reading);
        PastTicks = state.Synced(7, PastTicks);
    }

    private string Past() => PastTicks switch
    {
        >= 2 * TimeSpan.TicksPerDay => $"{Math.Min(PastTicks / TimeSpan.TicksPerDay, UsualRanges.Days)} days",
        >= 2 * TimeSpan.TicksPerHour => $"{PastTicks / TimeSpan.TicksPerHour} hours",
        _ => $"{PastTicks / TimeSpan.TicksPerMinute} minutes",
    };
}
