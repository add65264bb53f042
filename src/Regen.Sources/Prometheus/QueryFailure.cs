namespace Regen.Connectors.Prometheus;

/// <summary>What may come of asking again after a failure.</summary>
internal enum Outlook
{
    /// <summary>The same, unless someone mends the query, the address or the credentials.</summary>
    Lasting,

    /// <summary>An answer, once the server is back.</summary>
    Passing,

    /// <summary>An answer, if the range is shorter.</summary>
    TooLarge,

    /// <summary>The server ran out of time, either because of the range or because it is in trouble.</summary>
    TooSlow,
}

/// <summary>A request that got no usable reply. The message is for the user, and holds no credential.</summary>
internal sealed class QueryFailure(string message, Outlook outlook) : Exception(message)
{
    public Outlook Outlook => outlook;

    /// <summary>How long the server asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }
}
