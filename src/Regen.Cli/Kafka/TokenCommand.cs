using System.Buffers.Text;
using System.Diagnostics;
using System.Text.Json;
using Regen.Connectors.Kafka;

namespace Regen.Cli.Kafka;

/// <summary>Gets an OAuth token from what a shell command prints. Errors never quote that, since it may hold the token.</summary>
internal static class TokenCommand
{
    private const int MostCharacters = 1 << 16;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    // Well within the fifteen minutes of Amazon MSK's tokens, which are among the shortest.
    private static readonly TimeSpan AssumedLife = TimeSpan.FromMinutes(5);

    /// <summary>Runs the command. Its standard error is the tool's own.</summary>
    public static OAuthToken Run(string command)
    {
        var start = OperatingSystem.IsWindows() ? new ProcessStartInfo("cmd.exe", $"/c {command}") : new("/bin/sh", ["-c", command]);
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        process.StandardInput.Close();
        var output = new char[MostCharacters + 1];
        var reading = process.StandardOutput.ReadBlockAsync(output, 0, output.Length);
        var problem = !reading.Wait(Patience) ? "did not finish within 30 s"
            : reading.Result > MostCharacters ? "printed more than 65,536 characters"
            : !process.WaitForExit(Patience) ? "did not finish within 30 s"
            : process.ExitCode != 0 ? $"exited with {process.ExitCode}"
            : null;
        if (problem is null)
        {
            return Parse(new string(output, 0, reading.Result), DateTimeOffset.UtcNow);
        }

        process.Kill(entireProcessTree: true);
        throw new InvalidOperationException($"--token-command {problem}");
    }

    /// <summary>Reads a bare token, or the JSON of an OAuth server's reply.</summary>
    public static OAuthToken Parse(string output, DateTimeOffset now)
    {
        try
        {
            var reply = JsonElement.Parse(output.TrimStart().StartsWith('{') ? output : "{}");
            var token = reply.TryGetProperty("access_token", out var given) ? given.GetString() ?? "" : output.Trim();
            if (token.Length > 0 && token[0] != '{' && token.All(c => c is > ' ' and <= '~'))
            {
                var expires = reply.TryGetProperty("expires_in", out var life) ? now.AddSeconds(Number(life)) : ExpiryIn(token);
                var extensions = reply.TryGetProperty("extensions", out var all) ? all.EnumerateObject().ToArray() : [];
                return new OAuthToken(token, expires ?? now + AssumedLife)
                {
                    Extensions = extensions.ToDictionary(each => each.Name, each => each.Value.ToString()),
                };
            }
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            // Said below.
        }

        throw new FormatException("--token-command must print only the token, or JSON with access_token and expires_in");
    }

    // Some servers write numbers as text.
    private static double Number(JsonElement number) => double.Parse(number.ToString(), System.Globalization.CultureInfo.InvariantCulture);

    private static DateTimeOffset? ExpiryIn(string token)
    {
        try
        {
            return token.Split('.') is [_, var claims, _]
                && JsonElement.Parse(Base64Url.DecodeFromChars(claims)).TryGetProperty("exp", out var exp)
                ? DateTimeOffset.UnixEpoch.AddSeconds(Number(exp))
                : null;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            // It only looked like a JSON Web Token.
            return null;
        }
    }
}
