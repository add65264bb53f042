using System.Text;

namespace Regen.Connectors.Prometheus;

/// <summary>The headers that go with each request. No message may show their values.</summary>
/// <param name="file">A file of <c>Name: value</c> lines, which win over the variables.</param>
/// <param name="variable">Reads an environment variable.</param>
internal sealed class Credentials(string? file, Func<string, string?> variable)
{
    private const int LongestFile = 64 << 10;

    // Anything shorter, such as the tenant 1, would blot out parts of ordinary words and numbers.
    private const int ShortestHidden = 4;

    private string[] _secrets = [];

    /// <exception cref="InputException">The file cannot be read, or a header cannot be sent.</exception>
    public void AddTo(HttpRequestMessage request)
    {
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var password = Variable("PASSWORD");
        if (Variable("TOKEN") is { } token)
        {
            headers["Authorization"] = $"Bearer {token.Trim()}";
        }
        else if ((Variable("USER") ?? password) is not null)
        {
            headers["Authorization"] = $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{Variable("USER")}:{password}"))}";
        }

        if (Variable("TENANT") is { } tenant)
        {
            headers["X-Scope-OrgID"] = tenant.Trim();
        }

        foreach (var (name, value) in ReadFile())
        {
            headers[name] = value;
        }

        _secrets = [.. headers.Values.SelectMany(value => new[] { value, value[(value.IndexOf(' ') + 1)..] }).Append(password ?? "")];
        foreach (var (name, value) in headers)
        {
            if (value.AsSpan().ContainsAnyExceptInRange(' ', '~') || !request.Headers.TryAddWithoutValidation(name, value))
            {
                throw new InputException(
                    "A header for Prometheus cannot be sent: its name must be one word, and its value one line of ASCII.");
            }
        }
    }

    /// <summary>A server's text, less any credential that it repeats.</summary>
    public string Hide(string text) => _secrets
        .Where(secret => secret.Length >= ShortestHidden)
        .OrderByDescending(secret => secret.Length)
        .Aggregate(text, (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));

    private string? Variable(string name) => variable($"REGEN_PROMETHEUS_{name}") is { Length: > 0 } value ? value : null;

    private List<(string Name, string Value)> ReadFile()
    {
        List<(string, string)> headers = [];
        foreach (var (index, line) in Text().Split('\n', StringSplitOptions.TrimEntries).Index())
        {
            if (line is not ("" or ['#', ..]))
            {
                headers.Add(line.Split(':', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var value]
                    ? (name, value)
                    : throw new InputException($"Line {index + 1} of '{file}' is not a header. Write each as Name: value."));
            }
        }

        return headers;
    }

    private string Text()
    {
        try
        {
            return file is null ? ""
                : new FileInfo(file).Length <= LongestFile ? File.ReadAllText(file)
                : throw new InputException(
                    $"'{file}' is too long for a file of headers, which may have {Excerpt.Count(LongestFile)} bytes.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read the headers for Prometheus in '{file}': {e.Message}", e);
        }
    }
}
