using System.Text.RegularExpressions;

namespace Regen.Connectors.Kafka;

/// <summary>Those of a user's client settings that are meant for a Schema Registry, under Java's names or .NET's.</summary>
internal sealed partial class RegistrySettings(IEnumerable<KeyValuePair<string, string>> all)
{
    public const string UrlName = Prefix + "url";

    private const string Prefix = "schema.registry.";
    private const string UserInfo = Prefix + "basic.auth.user.info";
    private const string Bearer = Prefix + "bearer.auth.";
    private const string Sasl = "sasl.oauthbearer.";

    /// <summary>Where the registry is, less any user and password; null if none is named.</summary>
    public string? Url => GivenUrl is { Length: > 0 } url ? Credentials().Replace(url, "") : null;

    private string? GivenUrl => all.LastOrDefault(setting => setting.Key == UrlName).Value;

    public static bool Owns(string name) => name.Split('.') is ["schema", "registry", ..] or ["basic" or "bearer", "auth", ..];

    /// <summary>What is wrong with an address, or with several between commas. It is not quoted, since it may hold a password.</summary>
    public static string? ProblemOf(string url) =>
        url.Split(',').All(each => Uri.TryCreate(each.Trim(), UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https")
            ? null
            : "must be an address such as http://registry:8081";

    public Dictionary<string, string> ForClient()
    {
        // The catalog does its own retrying, and tells the user of it. To the client, "retries" are tries.
        var settings = new Dictionary<string, string> { [Prefix + "max.retries"] = "1", [Prefix + "request.timeout.ms"] = "10000" };
        foreach (var (name, value) in all.Where(setting => Owns(setting.Key) || setting.Key is "sasl.username" or "sasl.password"))
        {
            settings[name.Split('.') is ["basic" or "bearer", ..] ? Prefix + name : name] = value;
        }

        TranslateBearerSettings(settings);
        settings[UrlName] = Url!;
        if (Credentials().Match(GivenUrl!) is { Success: true } found)
        {
            settings[UserInfo] = Uri.UnescapeDataString(found.Value.TrimEnd('@'));
            settings[Prefix + "basic.auth.credentials.source"] = "USER_INFO";
        }

        return settings;
    }

    /// <summary>Turns Java's names and defaults for tokens into those of the .NET client, which refuses any others.</summary>
    private void TranslateBearerSettings(Dictionary<string, string> settings)
    {
        const string Source = Bearer + "credentials.source";
        if (!settings.Keys.Any(name => name.StartsWith(Bearer, StringComparison.Ordinal)))
        {
            return;
        }

        if (settings.Remove(Bearer + "issuer.endpoint.url", out var issuer))
        {
            settings.TryAdd(Bearer + "token.endpoint.url", issuer);
        }

        if (settings.GetValueOrDefault(Source) == "SASL_OAUTHBEARER_INHERIT")
        {
            settings[Source] = "OAUTHBEARER";
            foreach (var (name, value) in all.Reverse().Where(setting => setting.Key.StartsWith(Sasl, StringComparison.Ordinal)))
            {
                if (name[Sasl.Length..] is "token.endpoint.url" or "client.id" or "client.secret" or "scope")
                {
                    settings.TryAdd(Bearer + name[Sasl.Length..], value);
                }
            }
        }

        settings.TryAdd(Source, "STATIC_TOKEN");
        settings.TryAdd(Bearer + "logical.cluster", "");
        settings.TryAdd(Bearer + "identity.pool.id", "");
        settings.TryAdd(Bearer + "scope", "");

        // These only tune how Java checks and caches a token.
        settings.Remove(Bearer + "scope.claim.name");
        settings.Remove(Bearer + "sub.claim.name");
        settings.Remove(Bearer + "cache.expiry.buffer.seconds");
    }

    [GeneratedRegex("(?<=://)[^/,]*@")]
    private static partial Regex Credentials();
}
