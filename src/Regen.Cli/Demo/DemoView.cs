using System.Globalization;
using Regen.Cli.Output;
using Regen.Cli.Terminal;

namespace Regen.Cli.Demo;

/// <summary>Shows the demo: a chart that is redrawn on a terminal, and plain lines anywhere else.</summary>
internal sealed class DemoView(Shell shell, int tallyCustomers)
{
    private const string Title = "Waiting times in a simulated queue, busy 80% of the time";
    private const int LabelWidth = 10;

    private readonly List<DemoLook> _kept = [];
    private DemoLook? _latest;
    private DemoTally _tally = new();

    private int Width => shell.OutputIsTerminal ? shell.Size().Width - 1 : 80;

    /// <param name="look">The main queue as it is now.</param>
    /// <param name="tally">The other queues so far.</param>
    /// <param name="keep">Whether this look stays as a row of its own.</param>
    public void Show(DemoLook look, DemoTally tally, bool keep)
    {
        if (_latest is null && !shell.OutputIsLive)
        {
            shell.Print([new Line($"{Title}. The true mean is {DemoAxis.Label(look.Truth)}."), new Line()]);
        }

        (_latest, _tally) = (look, tally);
        if (keep)
        {
            _kept.Add(look);
        }

        if (shell.OutputIsLive)
        {
            shell.Draw(Frame(look, shell.Size()));
        }
        else if (keep)
        {
            var line = new Line($"{ResultColumn.Count(look.Estimate.Seen),7} customers  mean {Fixed(look.Estimate.Estimate)}");
            shell.Print(
                [line.Add($"  regen {Ours(look)} {Verdict(look.OursHolds),-6}  textbook {Textbook(look)} {Verdict(look.TextbookHolds)}")]);
            shell.Output.Flush();
        }
    }

    /// <summary>Leaves the last picture on the screen, and says what to make of it.</summary>
    public void End()
    {
        shell.Screen.Clear();
        if (_latest is null)
        {
            return;
        }

        shell.Print(shell.OutputIsLive ? Frame(_latest, shell.Size()) : [new Line(), .. Tally(Width)]);
        Say("Each wait is much like the last, and the textbook formula assumes it is not.");
    }

    /// <summary>Prints a paragraph, after an empty line.</summary>
    public void Say(string text, Ink ink = Ink.Plain)
    {
        shell.Print([new Line(), .. Wrapped(text, Width, ink)]);
        shell.Output.Flush();
    }

    /// <summary>Prints a row of the incident.</summary>
    public void Show(IntervalEstimate result, bool hasCleared)
    {
        var line = new Line($"{ResultColumn.Count(result.Seen),7} customers  wait {Fixed(result.Latest),6}  epoch {result.Epoch}");
        line.Add($"  mean {Fixed(result.Epochs is [.., var present] ? present.Estimate : result.Estimate),6}  ");
        line.Add(Names.Of(result.Status));
        shell.Print([result.Alerts is [var rule, ..] ? line.Add($"  ALERT {rule}", Ink.Red)
            : hasCleared ? line.Add("  cleared", Ink.Green)
            : line]);
        shell.Output.Flush();
    }

    private static string Fixed(double? value) => value?.ToString("0.00", CultureInfo.InvariantCulture) ?? "-";

    private static string Ours(DemoLook look) => $"[{Fixed(look.Estimate.Lower)}, {Fixed(look.Estimate.Upper)}]";

    private static string Textbook(DemoLook look) => $"[{Fixed(look.TextbookLower)}, {Fixed(look.TextbookUpper)}]";

    private static string Verdict(bool holds) => holds ? "holds" : "misses";

    private static Ink VerdictInk(bool holds) => holds ? Ink.Green : Ink.Red;

    private static IEnumerable<Line> Wrapped(string text, int width, Ink ink = Ink.Plain) =>
        TerminalText.Wrap(text, width).Select(line => new Line(line, ink));

    private List<Line> Frame(DemoLook latest, TerminalSize size)
    {
        var width = Math.Min(size.Width - 1, 100);
        var verdicts = width >= 60;
        var axis = new DemoAxis(latest.Truth, Math.Max(11, width - LabelWidth - (verdicts ? 18 : 0)));
        List<Line> top =
        [
            .. Wrapped(Title, width, Ink.Bold),
            new Line("─── ", Ink.Cyan).Add($"regen 95%     {Ours(latest)}"),
            new Line("■■■ ", Ink.Yellow).Add($"textbook 95%  {Textbook(latest)}"),
            new Line($" │  true mean     {DemoAxis.Label(latest.Truth)}"),
            new Line(),
            new Line("customers".PadRight(LabelWidth) + axis.Labels() + (verdicts ? "  regen   textbook" : ""), Ink.Bold),
        ];
        List<Line> bottom = [new Line(), .. Tally(width)];
        var looks = _kept.Contains(latest) ? _kept : [.. _kept, latest];
        var rows = looks.TakeLast(Math.Max(1, size.Height - 1 - top.Count - bottom.Count)).Select(look =>
        {
            var row = axis.Draw(new Line($"{ResultColumn.Count(look.Estimate.Seen),LabelWidth - 1} "), look);
            return verdicts
                ? row.Add($"  {Verdict(look.OursHolds),-8}", VerdictInk(look.OursHolds)).Add(
                    Verdict(look.TextbookHolds), VerdictInk(look.TextbookHolds))
                : row;
        });
        return [.. top, .. rows, .. bottom];
    }

    private IEnumerable<Line> Tally(int width) => Wrapped(
        $"In {_tally.Queues} more such queues, of {ResultColumn.Count(tallyCustomers)} customers each, regen's interval held the true mean "
        + $"{Share(_tally.Ours)} of the time and the textbook's {Share(_tally.Textbook)}. Both promise 95%.",
        width);

    private string Share(int held) => string.Create(CultureInfo.InvariantCulture, $"{100.0 * held / _tally.Queues:0}%");
}
