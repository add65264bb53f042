namespace Regen.Connectors.Kafka;

/// <summary>Takes the values of secret settings out of what the client says, since its errors sometimes quote them.</summary>
internal sealed class Secrets(IEnumerable<KeyValuePair<string, string>> settings)
{
    private const int ShortestPart = 6;

    private static readonly string[] SecretNames =
        ["pass", "secret", "key.pem", "ssl_key", "jaas", "oauthbearer.config", "oauthbearer.extensions", "user.info", "auth.token"];

    // Longest first, so that hiding a part does not leave the rest of the whole in view.
    private readonly string[] _values =
    [
        .. settings
            .Where(setting => SecretNames.Any(name => setting.Key.Contains(name, StringComparison.OrdinalIgnoreCase)))
            .SelectMany(setting => Parts(setting.Value).Append(setting.Value))
            .Where(value => !string.IsNullOrWhiteSpace(value))
            .Distinct()
            .OrderByDescending(value => value.Length),
    ];

    // The one in use, and the one before, which some connections still hold.
    private volatile string[] _tokens = [];

    public void AddToken(string token) => _tokens = [token, .. _tokens.Take(1)];

    public string Hide(string text) =>
        _tokens.Concat(_values).Aggregate(text, (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));

    // A parser that fails in the middle of a list of words, or of a PEM block, quotes from there on.
    private static IEnumerable<string> Parts(string value) =>
        value.Split([' ', '\t', '\r', '\n', '=', ',', '"']).Where(part => part.Length >= ShortestPart);
}
