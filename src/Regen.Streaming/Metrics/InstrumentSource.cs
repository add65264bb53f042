namespace Regen.Streaming;

/// <summary>A <c>System.Diagnostics.Metrics</c> histogram or gauge to put intervals on.</summary>
/// <param name="Name">The instrument's name, in any case, such as <c>http.server.request.duration</c>. It need not exist yet.</param>
public sealed record InstrumentSource(string Name)
{
    /// <summary>
    /// The tags that tell its series apart. A series is called <c>name{tag=value,tag=value}</c>, leaving out tags
    /// that a measurement lacks. With none, which is the default, the instrument is one series called by its name.
    /// </summary>
    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>The name of its meter. By default, any meter.</summary>
    public string? Meter { get; init; }

    /// <summary>How often an observable instrument is read: every second by default. Others are heard as they are recorded.</summary>
    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Whether to hear requests to the live page and to health checks, which Regen.AspNetCore leaves out by default.</summary>
    public bool IncludeProbes { get; init; }

    internal IEnumerable<string> Problems()
    {
        if (string.IsNullOrWhiteSpace(Name))
        {
            yield return $"{nameof(Name)} must name an instrument";
        }

        if (Tags is null || Tags.Any(string.IsNullOrWhiteSpace))
        {
            yield return $"{nameof(Tags)} must each name a tag";
        }

        if (Poll < TimeSpan.FromMilliseconds(1))
        {
            yield return $"{nameof(Poll)} must be at least 1ms, not {Poll}";
        }
    }

    internal void Validate()
    {
        if (Problems().ToArray() is [_, ..] problems)
        {
            throw new ArgumentException($"Invalid instrument: {string.Join("; ", problems)}.");
        }
    }
}
