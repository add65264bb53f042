using System.Text.RegularExpressions;

namespace Regen.Connectors.Kafka;

/// <summary>Those of a user's client settings that are meant for a Schema Registry, under Java's names or .NET's.</summary>
internal sealed partial class RegistrySettings(IEnumerable<KeyValuePair<string, string>> all)
{
    public const string UrlName = Prefix + "url";

    private const string Prefix = "schema.registry.";
    private const string UserInfo = Prefix + "basic.auth.user.info";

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

        settings[UrlName] = Url!;
        if (Credentials().Match(GivenUrl!) is { Success: true } found)
        {
            settings[UserInfo] = Uri.UnescapeDataString(found.Value.TrimEnd('@'));
            settings[Prefix + "basic.auth.credentials.source"] = "USER_INFO";
        }

        return settings;
    }

    [GeneratedRegex("(?<=://)[^/,]*@")]
    private static partial Regex Credentials();
}
