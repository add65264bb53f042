namespace Regen.Connectors.Kafka;

/// <summary>A bearer token with which to sign in to the brokers.</summary>
/// <param name="value">The token. It is removed from every message.</param>
/// <param name="expires">When it stops being valid. Another is asked for well before then.</param>
public sealed class OAuthToken(string value, DateTimeOffset expires)
{
    /// <summary>The token.</summary>
    public string Value { get; } = value ?? throw new ArgumentNullException(nameof(value));

    /// <summary>When it stops being valid.</summary>
    public DateTimeOffset Expires { get; } = expires;

    /// <summary>SASL extensions to send with it, such as Confluent Cloud's <c>logicalCluster</c>.</summary>
    public IReadOnlyDictionary<string, string> Extensions { get; init; } = new Dictionary<string, string>();
}
