using System.CommandLine;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary>
/// Declares and reads flags. The parser takes every value as text and the conversion happens here,
/// so that all bad values are worded alike and numbers never depend on the machine's locale.
/// </summary>
internal static class Flag
{
    /// <summary>A flag with one value, shown in the help as <c>name VALUE</c>.</summary>
    public static Option<string> Text(string name, string value, string help) =>
        new(name) { HelpName = value, Description = help, Arity = ArgumentArity.ExactlyOne };

    /// <summary>A flag that may be given many times, with one value each time.</summary>
    public static Option<string[]> Repeated(string name, string value, string help) =>
        new(name) { HelpName = value, Description = help, Arity = ArgumentArity.OneOrMore };

    /// <summary>A flag with no value.</summary>
    public static Option<bool> Switch(string name, string help) => new(name) { Description = help, Arity = ArgumentArity.Zero };

    public static bool Has(this ParseResult parsed, Option flag) => parsed.GetResult(flag) is { Implicit: false };

    public static string? Get(this ParseResult parsed, Option<string> flag) =>
        parsed.GetResult(flag) is { Tokens: [.., var last] } ? last.Value : null;

    public static string[] Get(this ParseResult parsed, Option<string[]> flag) =>
        parsed.GetResult(flag) is { } result ? [.. result.Tokens.Select(token => token.Value)] : [];

    /// <summary>The flag's converted value, or null if it was not given.</summary>
    public static T? Get<T>(this ParseResult parsed, Option<string> flag, Func<string, T> convert)
        where T : class => parsed.Get(flag) is { } text ? Convert(flag, text, convert) : null;

    public static T[] Get<T>(this ParseResult parsed, Option<string[]> flag, Func<string, T> convert) =>
        Array.ConvertAll(parsed.Get(flag), text => Convert(flag, text, convert));

    /// <summary>Converts a flag's text. A refusal becomes a <see cref="UsageException"/> that names the flag.</summary>
    public static T Convert<T>(Option flag, string text, Func<string, T> convert)
    {
        try
        {
            return convert(text);
        }
        catch (Exception e) when (SettingText.Refusal(e) is { } reason)
        {
            throw new UsageException($"{flag.Name}: {reason}");
        }
    }

    /// <summary>Refuses flags that mean nothing in this run, rather than ignoring them.</summary>
    public static void Refuse(this ParseResult parsed, string reason, params ReadOnlySpan<Option> flags)
    {
        foreach (var flag in flags)
        {
            if (parsed.Has(flag))
            {
                throw new UsageException($"{flag.Name} {reason}.");
            }
        }
    }

    public static double Number(string text) => SettingText.Number(text);

    public static long Whole(string text) => SettingText.Whole(text);

    public static int Count(string text) => SettingText.Count(text);
}

/// <summary>The overload of <c>Get</c> for value types, which C# cannot declare beside the other.</summary>
internal static class ValueFlag
{
    /// <summary>The flag's converted value, or null if it was not given.</summary>
    public static T? Get<T>(this ParseResult parsed, Option<string> flag, Func<string, T> convert)
        where T : struct => parsed.Get(flag) is { } text ? Flag.Convert(flag, text, convert) : null;
}
