using System.CommandLine;
using Regen.AspNetCore.Live;
using Regen.Cli.Arguments;
using Regen.Cli.Demo;
using Regen.Cli.Running;
using Regen.Cli.Web;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Commands;

/// <summary><c>regen demo</c>: a simulated queue, with our interval beside the textbook's and the truth.</summary>
internal sealed class DemoCommand : ToolCommand
{
    private const int Frames = 100;
    private const int FramesInARow = 10;
    private const int CustomersInAFrame = 1000;
    private const int TallyQueuesInAFrame = 3;
    private const int TallyCustomers = 20_000;

    private readonly Option<string> _duration = Flag.Text("--duration", "DURATION", "How long the demo takes. Default 10s.");
    private readonly Option<string> _seed = Flag.Text("--seed", "N", "Another seed gives other queues. Default 0.");
    private readonly ServeFlag _serve = new();

    public DemoCommand()
        : base("demo", "Watch a simulated queue, and see the textbook interval miss a mean that ours holds.")
    {
        AddGroup("Flags", _duration, _seed, _serve.Option);
    }

    public override string Details => "It needs no input, and ends by itself. On a terminal it draws a chart; in a pipe it prints plain lines.";

    public override IEnumerable<HelpEntry> Examples =>
    [
        new("regen demo", "Run it"),
        new("regen demo --seed 7 --duration 30s", "Other queues, more slowly"),
        new("regen demo --serve 8080", "Also draw it in a browser"),
    ];

    public override int Run(ParseResult parsed, Shell shell)
    {
        var duration = parsed.Get(_duration, Durations.Parse) ?? TimeSpan.FromSeconds(10);
        var seed = parsed.Get(_seed, Flag.Whole) ?? 0;
        var model = Model.MM1(load: 0.8);
        using var stop = new StopRequest(shell);
        using var queue = new DemoQueue(model, seed);
        var board = new Board("a simulated queue at 80% load", [], new RunHealth(), shell.Clock) { TrueValue = model.TrueValue(Statistic.Mean) };
        board.Health.Series.Set(1);
        using var web = _serve.Start(parsed, shell, board);
        var view = new DemoView(shell, TallyCustomers);
        var tally = new DemoTally();
        var started = shell.Clock.GetTimestamp();
        for (var frame = 1; frame <= Frames && !stop.Token.IsCancellationRequested; frame++)
        {
            for (var i = 0; i < TallyQueuesInAFrame; i++)
            {
                using var other = new DemoQueue(model, unchecked((seed * 1000) + tally.Queues + 1));
                tally = tally.With(other.RunTo(TallyCustomers));
            }

            var look = queue.RunTo(frame * CustomersInAFrame);
            board.Health.Observations.Set(look.Estimate.Seen);
            board.Publish(new SeriesResult(look.Estimate), (look.TextbookLower, look.TextbookUpper));
            view.Show(look, tally, keep: frame % FramesInARow == 0 || frame == FramesInARow / 2);
            var pause = (duration * frame / Frames) - shell.Clock.GetElapsedTime(started);
            stop.Token.WaitHandle.WaitOne((int)Math.Clamp(pause.TotalMilliseconds, 0, int.MaxValue));
        }

        view.End();
        ServeFlag.Linger(web, shell, stop.Token);
        return ExitCode.Done;
    }
}
