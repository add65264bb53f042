using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary><c>--config</c>: turns the settings of a JSON file into the flags that the command line has not given itself.</summary>
internal sealed class ConfigFile(string path, ParseResult parsed, Shell shell)
{
    private const string FlagName = "--config";
    private const string FileKey = "File";
    private const int MaxBytes = 1 << 20;

    // Names that the library's options have, where they are not the flag's own words or their plural.
    private static readonly (string Key, string Flag)[] Synonyms = [("Brokers", "--kafka"), ("ClientSettings", "-X")];
    private static readonly string[] OfHostsOnly = [nameof(RegenSettings.Instruments), nameof(RegenSettings.Capacity)];

    private readonly Command _command = parsed.CommandResult.Command;
    private readonly Dictionary<string, string> _keys = [];

    public static Option NewFlag() => Flag.Text(FlagName, "FILE",
        "Read flags from a JSON file, named as the host settings are: {\"Statistics\": \"mean,p99\", \"MaxSeries\": 500}. "
        + "The command line wins.");

    /// <summary>The file that the command line names, if any.</summary>
    public static ConfigFile? Of(ParseResult parsed, Shell shell) =>
        parsed.CommandResult.Command.Options.FirstOrDefault(flag => flag.Name == FlagName) is Option<string> flag
        && parsed.Get(flag) is { } path
            ? new ConfigFile(path, parsed, shell)
            : null;

    /// <summary>The command line, with the file's flags after the command's name.</summary>
    /// <exception cref="UsageException">The file is no JSON object, or has keys that are unknown or of the wrong shape.</exception>
    public string[] AddTo(string[] arguments)
    {
        using var document = Read();
        var root = document.RootElement;
        if (root.ValueKind != JsonValueKind.Object)
        {
            throw new UsageException($"{FlagName}: '{path}' must hold one JSON object, such as {{\"Window\": \"15m\"}}.");
        }

        // An application's appsettings.json keeps them in a section.
        var section = root.EnumerateObject().FirstOrDefault(member => Same(member.Name, "Regen")).Value;
        List<string> added = [], faults = [];
        foreach (var member in (section.ValueKind == JsonValueKind.Object ? section : root).EnumerateObject())
        {
            try
            {
                added.AddRange(Words(member));
            }
            catch (FormatException e)
            {
                faults.Add($"{path}: {e.Message}");
            }
        }

        var afterCommand = Array.IndexOf(arguments, _command.Name) + 1;
        return faults.Count == 0
            ? [.. arguments[..afterCommand], .. added, .. arguments[afterCommand..]]
            : throw new UsageException(string.Join('\n', faults));
    }

    /// <summary>Adds the key to a complaint that starts with a flag from this file.</summary>
    public string Attribute(string fault) =>
        _keys.TryGetValue(fault.Split(' ')[0].TrimEnd(':'), out var key) ? $"{fault} (It is {key} in '{path}'.)" : fault;

    private static bool Same(string a, string b) => string.Equals(Joined(a), Joined(b), StringComparison.OrdinalIgnoreCase);

    private static string Joined(string words) => words.Replace("-", "", StringComparison.Ordinal);

    private static Option? FlagOf(Command command, string key)
    {
        var named = MonitorSettings.All.Select(setting => (setting.Key, setting.Flag)).Concat(Synonyms)
            .FirstOrDefault(each => Same(each.Key, key));
        var flags = command.Options.Where(flag => flag.Name != FlagName).ToArray();
        return Array.Find(flags, flag => flag.Name == named.Flag || Same(flag.Name, key))
            ?? Array.Find(flags, flag => flag is Option<string[]> && Same(flag.Name + "s", key));
    }

    private static string KeyOf(Option flag) => MonitorSettings.All.FirstOrDefault(setting => setting.Flag == flag.Name)?.Key
        ?? Joined(CultureInfo.InvariantCulture.TextInfo.ToTitleCase(flag.Name));

    // Values are never quoted in a complaint here, since one may be a password.
    private static string[] Texts(JsonProperty member, bool isList) => member.Value switch
    {
        { ValueKind: JsonValueKind.Array } list when isList => [.. list.EnumerateArray().Select(item => Text(member.Name, item))],
        { ValueKind: JsonValueKind.Object } pairs when isList =>
            [.. pairs.EnumerateObject().Select(p => $"{p.Name}={Text(member.Name, p.Value)}")],
        var single => Text(member.Name, single) is { Length: > 0 } text ? [text] : [],
    };

    private static string Text(string key, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array or JsonValueKind.Object => throw new FormatException($"{key} must be a single value."),
        JsonValueKind.String or JsonValueKind.Null => value.GetString() ?? "",
        _ => value.GetRawText(),
    };

    private JsonDocument Read()
    {
        try
        {
            using var file = File.OpenRead(path);
            var bytes = new byte[MaxBytes + 1];
            var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            using var text = new StreamReader(new MemoryStream(bytes, 0, length));
            return length <= MaxBytes
                ? JsonDocument.Parse(text.ReadToEnd(), new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true })
                : throw new UsageException($"{FlagName}: '{path}' is larger than 1 MiB.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{FlagName}: cannot read '{path}'. {(Directory.Exists(path) ? "It is a folder." : e.Message)}");
        }
        catch (JsonException e)
        {
            throw new UsageException($"{FlagName}: '{path}' is not JSON, from line {e.LineNumber + 1}, byte {e.BytePositionInLine + 1}.");
        }
    }

    private string[] Words(JsonProperty member)
    {
        if (Same(member.Name, FileKey))
        {
            var isGiven = parsed.CommandResult.Children.OfType<ArgumentResult>().Any(given => given.Tokens.Count > 0);
            return isGiven ? [] : Texts(member, isList: true);
        }

        if (FlagOf(_command, member.Name) is not { } flag)
        {
            PassOver(member.Name);
            return [];
        }

        if (parsed.Has(flag))
        {
            return [];
        }

        if (!_keys.TryAdd(flag.Name, member.Name))
        {
            throw new FormatException($"{member.Name} sets {flag.Name}, which {_keys[flag.Name]} has set already.");
        }

        var texts = Texts(member, isList: flag is Option<string[]>);
        return flag is not Option<bool>
            ? [.. texts.Select(text => $"{flag.Name}={(flag.HelpName == "DURATION" ? SettingText.Respelled(text) : text)}")]
            : texts is [] || Same(texts[0], "false") ? []
            : Same(texts[0], "true") ? [flag.Name]
            : throw new FormatException($"{member.Name} must be true or false.");
    }

    /// <summary>One file may serve several commands and a host, but a misspelt key would leave a default in force without a word.</summary>
    private void PassOver(string key)
    {
        var commands = Tool.Commands().Subcommands.Where(command => command.Options.Any(flag => flag.Name == FlagName));
        if (!OfHostsOnly.Any(other => Same(other, key)) && !commands.Any(command => FlagOf(command, key) is not null))
        {
            var nearest = Spelling.Nearest(key, [FileKey, .. _command.Options.Select(KeyOf)]);
            throw new FormatException($"{Excerpt.Of(key)} is not a setting.{(nearest is null ? "" : $" Did you mean {nearest}?")}");
        }

        shell.Warn($"{key} in '{path}' has no use in {_command.Name}, and is passed over.");
    }
}
