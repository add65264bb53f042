using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Cli.Output;
using Regen.Cli.Prometheus;
using Regen.Cli.Running;
using Regen.Cli.Terminal;
using Regen.Cli.Web.Report;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Commands;

/// <summary><c>regen analyze</c>: reads a file or a pipe to its end, and prints a result for each series and statistic.</summary>
internal sealed class AnalyzeCommand : ToolCommand
{
    private readonly InputFlags _input = new(live: false);
    private readonly PrometheusFlags _prometheus;
    private readonly MonitorFlags _monitor = new(live: false);
    private readonly Option<string> _report = Flag.Text("--report", "FILE.html",
        "Also write one self-contained web page, with charts and advice on whether to trust each result.");

    public AnalyzeCommand()
        : base("analyze", "Read a file or standard input to its end, and print an interval for each series.")
    {
        _input.AddBasicsTo(this);
        _monitor.AddBasicsTo(this);
        AddGroup(MonitorFlags.Results, _report);
        _prometheus = new PrometheusFlags(_input, live: false);
        _prometheus.AddTo(this);
        _monitor.AddAdvancedTo(this);
        _input.AddAdvancedTo(this);
    }

    public override string Details =>
        "The input may be CSV or other delimited text, aligned columns, bare numbers, name=value pairs, JSON or a Prometheus reply, "
        + "gzipped or not. Keep the rows in the order in which they were measured. Usually no flag is needed.";

    public override string[] CommonFlags =>
    [
        "--value", "--key", "--time", "--where", "--errors", "--pattern",
        "--stat", "--warmup", "--require", "--alert", "--format", "--report",
    ];

    public override IEnumerable<HelpEntry> Examples =>
    [
        new("regen analyze waits.csv", "The mean of the only numeric column"),
        new("regen analyze requests.csv --value latency --key route --stat mean,p99", "Mean and 99th percentile for each route"),
        new("regen analyze depth.csv --atom 0 --weight time", "The depth of a queue that sometimes empties, averaged over time"),
        new("regen analyze run.csv --value ms --errors 'status>=500' --require 'p95<200ms' --require 'errors<1%'", "Gate a load test"),
        new("regen analyze march.jsonl --value ms --alert 'p95>200ms' --format events", "See when a rule would have paged"),
        new("regen analyze --prometheus http://127.0.0.1:9090 --query node_load1 --from 1d", "A day of a Prometheus query"),
    ];

    public override int Run(ParseResult parsed, Shell shell)
    {
        var outgrown = new OutgrownSeries(shell);
        var monitor = _monitor.Read(parsed) with { OnLimit = outgrown.Report };
        var format = _monitor.Format(parsed, shell);
        var updates = monitor.Refresh != Refresh.AtEnd;
        var needsTime = monitor.Estimator.NeedsTime || monitor.Refresh.Period is not null;
        var options = _input.Read(parsed).For(monitor) with { NeedsTime = needsTime, Live = updates };
        var findings = new Findings(monitor, live: false);
        using var reader = _prometheus.Open(parsed, options, monitor, shell);
        using var checkpoint = _monitor.OpenCheckpoint(parsed);
        var report = parsed.Get(_report) is { } path
            ? new ReportRecorder(new ReportFile(path), _prometheus.Title(parsed), monitor, shell)
            : null;

        // With no state to save, a signal may as well end the process at once.
        using var stop = new StopRequest(shell, onSignal: checkpoint is not null, onClosedOutput: updates);
        Conclusion? conclusion = null;
        using (var sinks = new SinkSet())
        {
            IResultSink Printer() => StandardOutput.Sink(shell, format, updates, () => conclusion);
            sinks.Add(checkpoint is null ? Printer() : new GuardedOutput(shell, Printer, isTimed: false, new RunHealth(), stop.Token));
            sinks.Add(findings);
            var context = shell.NewRun(monitor, sinks, checkpoint, stop.Token);
            using var run = new FileSource(context, reader, live: false);
            using var progress = updates ? null : ProgressBar.Start(shell, reader, context.Health);
            report?.Watch(run, sinks);
            if (!run.Run())
            {
                return shell.OutputIsClosed()
                    ? ExitCode.Done
                    : throw new RunException("Stopped before the end of the input. The same command carries on from the checkpoint.");
            }

            findings.NoteUndecided(run.Series);
            conclusion = outgrown.Amend(findings.Judge());
        }

        report?.Write(conclusion);
        var code = findings.Conclude(shell);
        outgrown.ThrowIfAny();
        return code;
    }
}
