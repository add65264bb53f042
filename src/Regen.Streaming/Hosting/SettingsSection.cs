using Microsoft.Extensions.Configuration;

namespace Regen.Streaming;

/// <summary>Reads the values of one configuration section, and notes every one that is wrong or that nobody asked for.</summary>
internal sealed class SettingsSection(IConfiguration section, List<string> problems)
{
    private readonly List<string> _known = [];

    public T Read<T>(string key, Func<string, T> parse, T fallback)
    {
        IConfigurationSection child = Child(key);
        if (child.GetChildren().Any())
        {
            problems.Add($"{child.Path} must be a single value");
        }

        return Parse(child, parse) is [var value] ? value : fallback;
    }

    /// <summary>Reads an array, or a comma list, which is easier to give in an environment variable.</summary>
    public IReadOnlyList<T> ReadList<T>(string key, Func<string, T> parse, IReadOnlyList<T> fallback)
    {
        T[] values = [.. Items(Child(key)).SelectMany(item => Parse(item, SplitAndParse)).SelectMany(list => list)];
        return values.Length > 0 ? values : fallback;

        T[] SplitAndParse(string text) => [.. SettingText.Split(text).Select(parse)];
    }

    /// <summary>Reads an array, or one text. That is never split, since a URL or a command may hold commas.</summary>
    public IReadOnlyList<string> ReadWholeTexts(string key) => [.. Items(Child(key)).SelectMany(item => Parse(item, text => text))];

    /// <summary>Reads every one of <see cref="MonitorSettings"/>, or those that are wanted, over some defaults.</summary>
    public MonitorOptions ReadMonitor(MonitorOptions usual, Func<Setting, bool>? isWanted = null) => MonitorSettings.Read(
        usual,
        setting => isWanted?.Invoke(setting) == false ? []
            : setting.IsList ? [.. ReadList(setting.Key, text => text, [])]
            : Read<string[]>(setting.Key, text => [text], []),
        setting => section.GetSection(setting.Key).Path,
        problems);

    /// <summary>Whether a key is set to <c>none</c>, or to an empty array.</summary>
    public bool IsNone(string key) => Child(key) is { Value: "" or "none" } child && !child.GetChildren().Any();

    public IConfigurationSection Child(string key)
    {
        _known.Add(key);
        return section.GetSection(key);
    }

    /// <summary>A misspelt key would otherwise leave a default in force without a word.</summary>
    public void RefuseOtherKeys() => problems.AddRange(
        from child in section.GetChildren()
        where !_known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)
        select $"{child.Path} is not a setting (there are {string.Join(", ", _known.Distinct())})");

    /// <summary>The elements of an array, or the one text that stands in its place.</summary>
    public static IEnumerable<IConfigurationSection> Items(IConfigurationSection list) =>
        string.IsNullOrWhiteSpace(list.Value) ? list.GetChildren() : [list];

    private T[] Parse<T>(IConfigurationSection item, Func<string, T> parse)
    {
        if (string.IsNullOrWhiteSpace(item.Value))
        {
            return [];
        }

        try
        {
            return [parse(item.Value)];
        }
        catch (FormatException e)
        {
            problems.Add($"{item.Path}: {e.Message.TrimEnd('.')}");
            return [];
        }
    }
}
