using System.CommandLine;
using Regen.AspNetCore.Live;
using Regen.Cli.Arguments;
using Regen.Cli.Demo;
using Regen.Cli.Running;
using Regen.Cli.Terminal;
using Regen.Cli.Web;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Commands;

/// <summary><c>regen demo</c>: a simulated queue, with our interval beside the textbook's and the truth, and then an incident.</summary>
internal sealed class DemoCommand : ToolCommand
{
    private const int Frames = 100;
    private const int FramesInARow = 10;
    private const int CustomersInAFrame = 1000;
    private const int TallyQueuesInAFrame = 3;
    private const int TallyCustomers = 20_000;
    private const int IncidentFrames = 60;
    private const int MostIncidentFrames = 400;
    private const int IncidentFramesInARow = 10;
    private const int CustomersInAnIncidentFrame = 50;

    private readonly Option<string> _duration = Flag.Text("--duration", "DURATION", "How long the demo takes. Default 10s.");
    private readonly Option<string> _seed = Flag.Text("--seed", "N", "Another seed gives other queues. Default 0.");
    private readonly ServeFlag _serve = new();

    public DemoCommand()
        : base("demo", "Watch a simulated queue: the textbook interval misses a mean that ours holds, and an alert fires and clears.")
    {
        AddGroup("Flags", _duration, _seed, _serve.Option);
    }

    public override string Details =>
        "It needs no input, and ends by itself. On a terminal it draws a chart; in a pipe it prints plain lines.";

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
        var board = new Board("a simulated queue at 80% load", [DemoIncident.Rule], new RunHealth(), shell.Clock)
        {
            TrueValue = model.TrueValue(Statistic.Mean),
        };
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
            WaitFor(frame);
        }

        view.End();
        if (!stop.Token.IsCancellationRequested)
        {
            using var incident = new DemoIncident(model, Frames * CustomersInAFrame, seed, shell.Clock);
            Play(incident, view, board, frame => WaitFor(Frames + frame));
        }

        view.Say("Try your own measurements: regen analyze FILE.csv");
        ServeFlag.Linger(web, shell, stop.Token);
        return ExitCode.Done;

        bool WaitFor(int frame)
        {
            var pause = (duration * frame / (Frames + IncidentFrames)) - shell.Clock.GetElapsedTime(started);
            return !stop.Token.WaitHandle.WaitOne((int)Math.Clamp(pause.TotalMilliseconds, 0, int.MaxValue));
        }
    }

    private static void Play(DemoIncident incident, DemoView view, Board board, Func<int, bool> waitFor)
    {
        view.Say("Now an incident: for the next 1,000 customers, a fifth more work arrives than the server can do.", Ink.Bold);
        board.TrueValue = null;
        incident.Happened += board.Announce;
        var wasFiring = false;
        for (var frame = 1; frame <= (incident.IsOver ? IncidentFrames : MostIncidentFrames) && waitFor(frame); frame++)
        {
            var result = incident.RunTo(frame * CustomersInAnIncidentFrame);
            board.Health.Observations.Set(result.Seen);
            board.Publish(new SeriesResult(result));
            var isFiring = result.Alerts.Count > 0;
            if (frame % IncidentFramesInARow == 0 || isFiring != wasFiring)
            {
                view.Show(result, hasCleared: wasFiring && !isFiring);
            }

            wasFiring = isFiring;
        }

        view.Say(incident.Summary);
    }
}
