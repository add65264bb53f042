using Microsoft.Extensions.Time.Testing;
using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Tests.Terminal;

public sealed class TerminalTests
{
    [Fact]
    public void Safe_AnyCharacter_LeavesNoControl()
    {
        var everything = string.Concat(Enumerable.Range(0, 0x3000).Select(code => (char)code));

        Assert.DoesNotContain(TerminalText.Safe(everything), c => char.IsControl(c) || c is '\u202e' or '\u2028' or '\u2067');
        Assert.Equal(@"é注\n\u009b", TerminalText.Safe("é注\n\u009b"));
    }

    [Theory]
    [InlineData("abcdefgh", 8, "abcdefgh", "abcdefgh")]
    [InlineData("abcdefgh", 6, "abcde…", "abc…gh")]
    [InlineData("注文注文注", 6, "注文…", "注…注")]
    [InlineData("😀😀😀😀", 5, "😀😀…", "😀…😀")]
    public void ClipAndAbridge_CountCellsAndKeepCharactersWhole(string text, int width, string clipped, string abridged) =>
        Assert.Equal((clipped, abridged), (TerminalText.Clip(text, width), TerminalText.Abridge(text, width)));

    [Fact]
    public void Note_WhileAViewIsShown_GoesAboveIt()
    {
        using var terminal = new StringWriter { NewLine = "\n" };
        var shell = new Shell(terminal, terminal) { Size = () => new TerminalSize(6, 3) };

        shell.Draw([new Line("first line"), new Line("two"), new Line("off the screen")]);
        shell.Note("note");

        const string View = "firs…\e[K\ntwo\e[K\n";
        Assert.Equal($"\r{View}\e[J" + "\r\e[2A\e[K\e[C\e[J\r" + "note\n" + View, terminal.ToString());
    }

    [Fact]
    public void ProgressBar_ShowsOnlyOnceAReadIsLong()
    {
        using StringWriter output = new(), error = new();
        var clock = new FakeTimeProvider();
        var health = new RunHealth();
        health.Observations.Add(1500);
        using (new ProgressBar(new Shell(output, error) { Clock = clock }, () => 0.25, health))
        {
            clock.Advance(TimeSpan.FromSeconds(0.4));
            Assert.Empty(error.ToString());
            clock.Advance(TimeSpan.FromSeconds(1.6));
        }

        Assert.Equal(
            $"\r{new string('█', 9)}{new string('░', 27)}  25%  1,500 values, 6 s left\e[K\n\e[J\r\e[1A\e[K\e[C\e[J\r", error.ToString());
        Assert.Empty(output.ToString());
    }
}
