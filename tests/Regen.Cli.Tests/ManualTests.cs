using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Regen.Cli.Tests;

/// <summary>
/// Keeps the manual true. Its <c>csharp</c> blocks stand in the samples, its <c>sh</c> blocks run, and a <c>text</c> block
/// straight after one is what it prints. A <c>shell</c> block needs more than the tool, such as a broker or the checkout.
/// </summary>
public partial class ManualTests
{
    private static readonly string Root = Path.Combine(AppContext.BaseDirectory, "manual");

    public static TheoryData<string> Pages =>
        [.. Directory.GetFiles(Root, "*.md", SearchOption.AllDirectories).Select(page => Path.GetRelativePath(Root, page)).Order()];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Code_StandsInASample(string page)
    {
        static string Bare(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));
        string[] samples =
        [
            .. Directory.GetFiles(Path.Combine(Root, "samples"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText).Select(Bare),
        ];

        Assert.Empty(Blocks(page, "csharp").Select(block => Bare(block.Groups["body"].Value))
            .Where(code => !samples.Any(sample => sample.Contains(code))).ToList());
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task Commands_RunAndPrintWhatIsShown(string page)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The examples are for a POSIX shell.");
        using var folder = new TempFolder();
        foreach (var block in Blocks(page, "sh"))
        {
            const string Tool = "regen() { \"${DOTNET_HOST_PATH:-dotnet}\" \"$REGEN\" \"$@\"; }\n";
            var start = new ProcessStartInfo("bash", ["-eo", "pipefail", "-c", Tool + block.Groups["body"].Value])
            {
                WorkingDirectory = folder["."],
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["REGEN"] = Path.Combine(AppContext.BaseDirectory, "regen.dll") },
            };
            using var shell = Process.Start(start);
            var stop = TestContext.Current.CancellationToken;
            string[] printed = await Task.WhenAll(shell.StandardOutput.ReadToEndAsync(stop), shell.StandardError.ReadToEndAsync(stop));
            await shell.WaitForExitAsync(stop);

            Assert.True(shell.ExitCode == 0, $"{block.Groups["body"]}{printed[1]}");
            Assert.All(block.Groups["shown"].Value.Split('\n'), line => Assert.Contains(line, string.Concat(printed)));
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_LeadToAPageAndHeading(string page)
    {
        Assert.All(Link().Matches(Read(page)), link =>
        {
            string target = link.Groups["page"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups["page"].Value);
            var headings = Read(target).Split('\n').Where(line => line.StartsWith('#'))
                .Select(line => string.Concat(line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-')
                    .Where(letter => char.IsLetterOrDigit(letter) || letter == '-')));

            Assert.Contains(link.Groups["heading"].Value, headings.Append(""));
        });
    }

    private static string Read(string page) => File.ReadAllText(Path.Combine(Root, page));

    private static IEnumerable<Match> Blocks(string page, string language) =>
        Block().Matches(Read(page)).Where(block => block.Groups["language"].Value == language);

    [GeneratedRegex(
        @"^```(?<language>\w+)\n(?<body>.*?)^```\n(\n```text\n(?<shown>.*?)^```\n)?", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?<page>[\w./-]+\.md)?(#(?<heading>[\w-]+))?\)")]
    private static partial Regex Link();
}
