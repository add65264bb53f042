using System.CommandLine;
using Regen.AspNetCore.Live;
using Regen.Cli.Arguments;
using Regen.Cli.Kafka;
using Regen.Cli.Output;
using Regen.Cli.Prometheus;
using Regen.Cli.Running;
using Regen.Cli.Web;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Commands;

/// <summary><c>regen watch</c>: publishes results as observations arrive, until the input ends or it is told to stop.</summary>
internal sealed class WatchCommand : ToolCommand
{
    private readonly InputFlags _input = new(live: true);
    private readonly PrometheusFlags _prometheus;
    private readonly MonitorFlags _monitor = new(live: true);
    private readonly ServeFlag _serve = new();
    private readonly NotifyFlags _notify = new();
    private readonly KafkaFlags _kafka = new();

    public WatchCommand()
        : base("watch", "Keep intervals up to date from a pipe, a growing file, an exporter, Prometheus or Kafka.")
    {
        _input.AddBasicsTo(this);
        _monitor.AddBasicsTo(this);
        AddGroup(MonitorFlags.Results, _serve.Option);
        _notify.AddTo(this);
        _kafka.AddTo(this);
        _prometheus = new PrometheusFlags(_input, live: true, new ScrapeFlags(_kafka.Poll));
        _prometheus.AddTo(this);
        _monitor.AddAdvancedTo(this);
        _input.AddAdvancedTo(this);
    }

    public override string Details =>
        "On a terminal it shows a live table; in a pipe it writes a line of JSON for each update. It reads the same forms as analyze, "
        + "a file from its start. When the input ends, or on Ctrl+C, it prints the last results and saves any checkpoint.";

    public override string[] CommonFlags =>
    [
        "--follow", "--scrape", "--metric", "--value", "--key", "--where", "--errors",
        "--stat", "--window", "--alert", "--notify", "--serve", "--checkpoint",
    ];

    public override IEnumerable<HelpEntry> Examples =>
    [
        new("regen simulate mm1 --rate 2000 | regen watch --every 1s", "Try it on a simulated queue"),
        new("regen watch app.jsonl --follow --value ms --key route --window 15m", "The last quarter of an hour of a growing log"),
        new("regen watch depth.csv --follow --alert 'mean>5' --checkpoint depth.state", "Raise an alert, and survive a restart"),
        new("regen watch app.jsonl --follow --value ms --alert 'p95>200' --notify URL", "Tell a chat when an alert fires and clears"),
        new("regen watch app.jsonl --follow --value ms --by version=v1 --serve 8080", "A live canary, with routes for a rollout to ask"),
        new("regen watch --scrape 127.0.0.1:9100 --metric node_disk_io_now", "A metric of an exporter, with no Prometheus"),
        new("regen watch --prometheus http://127.0.0.1:9090 --query node_load1", "Each series of a Prometheus query"),
        new("regen watch --kafka broker:9092 --topic waits --checkpoint-topic state", "A series for each key of a Kafka topic"),
        new("regen watch --kafka broker:9092 --lag-of billing", "The lag of a consumer group"),
    ];

    public override int Run(ParseResult parsed, Shell shell)
    {
        if (_notify.Test(parsed, shell) is { } tested)
        {
            return tested;
        }

        var outgrown = new OutgrownSeries(shell);
        var monitor = _prometheus.Adapt(parsed, _monitor.Read(parsed)) with { OnLimit = outgrown.Report };
        var format = _monitor.Format(parsed, shell);
        var options = _input.Read(parsed).For(monitor) with { NeedsTime = monitor.Estimator.NeedsTime, Live = true };
        var kafka = _kafka.Read(parsed, _input, options, _monitor);
        var health = new RunHealth();
        if (kafka is not null)
        {
            _prometheus.Refuse(parsed, "has no use with --kafka");
        }

        using var stop = new StopRequest(shell);
        using var notifier = _notify.Start(parsed, shell, monitor, health);
        using var web = _serve.Start(
            parsed, shell, new Board(kafka?.Title ?? _prometheus.Title(parsed), monitor.Alerts, health, shell.Clock)
            {
                Compares = monitor.By is not null,
            });
        using var sinks = new SinkSet();
        var findings = new Findings(monitor, live: true);
        Conclusion? conclusion = null;
        IResultSink Printer() => format == ResultFormat.Table && shell.OutputIsLive
            ? new StreamedSink(new LiveTable(shell, health))
            : StandardOutput.Sink(shell, format, updates: true, () => conclusion);
        IResultSink[] keepers = [.. new IResultSink?[] { notifier, web?.Board }.OfType<IResultSink>()];
        Array.ForEach(keepers, sinks.Add);
        sinks.Add(new GuardedOutput(shell, Printer, isTimed: !monitor.Refresh.IsCounted, health, stop.Token));
        sinks.Add(findings);
        using var checkpoint = _monitor.OpenCheckpoint(parsed);
        var context = shell.NewRun(monitor, sinks, checkpoint, stop.Token) with
        {
            Health = health,
            ChecksHealth = true,
            Parts = [.. keepers.OfType<ICheckpointPart>()],

            // At a terminal, someone is looking at an empty table.
            FirstRefresh = shell.OutputIsTerminal ? TimeSpan.FromSeconds(1) : null,
        };
        if (kafka is null)
        {
            using var reader = _prometheus.Open(parsed, options, monitor, shell);
            using var source = new FileSource(context, reader, live: true);
            source.Run();
        }
        else
        {
            kafka.Run(context);
        }

        checkpoint?.Dispose();
        conclusion = outgrown.Amend(findings.Judge());
        sinks.Dispose();
        var code = findings.Conclude(shell);
        ServeFlag.Linger(web, shell, stop.Token);
        outgrown.ThrowIfAny();
        return code;
    }
}
