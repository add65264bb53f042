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

/// <summary><c>regen compare</c>: says whether a candidate is worse than its baseline, for each series and statistic.</summary>
internal sealed class CompareCommand : ToolCommand
{
    private readonly InputFlags _input = new(live: false);
    private readonly PrometheusFlags _prometheus;
    private readonly MonitorFlags _monitor = new(live: false);
    private readonly Argument<string> _second = new("candidate") { HelpName = "[CANDIDATE]", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string[]> _baseline = Files("--baseline", "The baseline's files, one for each run.");
    private readonly Option<string[]> _candidate = Files("--candidate", "The candidate's files, one for each run.");

    private readonly Option<string> _report = Flag.Text("--report", "FILE.html",
        "Also write one self-contained web page, with each change against the threshold, and the paths of both sides.");

    public CompareCommand()
        : base("compare", "Say whether a candidate is worse than its baseline, with an interval for the change.")
    {
        _input.AddBasicsTo(this);
        Arguments.Add(_second);
        AddGroup(MonitorFlags.Comparing, _baseline, _candidate);
        _monitor.AddComparingTo(this);
        AddGroup(MonitorFlags.Results, _report);
        _prometheus = new PrometheusFlags(_input, live: false);
        _prometheus.AddTo(this);
        _monitor.AddAdvancedTo(this);
        _input.AddAdvancedTo(this);
    }

    public override string Details =>
        "Give two files, the baseline first; or several runs a side, which also shows what differs between runs; or one input that holds "
        + "both sides. Series are matched by key. The exit code is 3 if a candidate is worse, and otherwise 4 if a verdict is unsure.";

    public override string[] CommonFlags =>
    [
        "--baseline", "--candidate", "--by", "--run", "--value", "--key", "--where", "--errors",
        "--stat", "--threshold", "--higher-is-better", "--format",
    ];

    public override IEnumerable<HelpEntry> Examples =>
    [
        new("regen compare before.csv after.csv --stat mean,p95", "Is either more than 5% higher?"),
        new("regen compare --baseline a1.csv a2.csv a3.csv --candidate b1.csv b2.csv b3.csv", "A run in each file"),
        new("regen compare requests.csv --value wait_ms --by version=v1 --threshold 10ms", "Each other version against v1"),
        new("regen compare before.csv after.csv --format markdown", "A table for a pull request"),
    ];

    public override int Run(ParseResult parsed, Shell shell)
    {
        var monitor = _monitor.Read(parsed);
        var format = _monitor.Format(parsed, shell);
        if (format == ResultFormat.Events)
        {
            throw new UsageException("--format events is for analyze and watch. A comparison has no events.");
        }

        var options = _input.Read(parsed).For(monitor) with { NeedsTime = monitor.Estimator.NeedsTime, IsGate = true };
        var files = FilesOf(parsed, monitor);
        var report = parsed.Get(_report) is { } path ? new ComparisonReport(new ReportFile(path), monitor) : null;

        List<IntervalEstimate> Read(IRowReader opened, string? side)
        {
            var latest = new LatestResults();
            var context = shell.NewRun(monitor, latest, checkpoint: null, CancellationToken.None);
            using var reader = opened;
            using var source = new FileSource(context, reader, live: false);
            using var progress = ProgressBar.Start(shell, reader, context.Health);
            report?.Watch(source, side);
            source.Run();
            return [.. latest.InOrder().Select(result => result.Estimate)];
        }

        List<IntervalEstimate> results;
        if (files is null)
        {
            results = Read(_prometheus.Open(parsed, options, monitor, shell), side: null);
            WarnOfNoBaseline(results, monitor.By!, shell);
        }
        else
        {
            results = files.Compare((file, side) => Read(Open(file, options, shell), side), monitor, isKeyed: options.Key is not null);
        }

        var findings = new Findings(monitor, live: false) { Compares = true };
        using (var sinks = new SinkSet())
        {
            if (format == ResultFormat.Table && files is not null)
            {
                shell.Print([new Line($"baseline:  {files.Baseline.Title}"), new Line($"candidate: {files.Candidate.Title}"), new Line()]);
            }

            sinks.Add(StandardOutput.Sink(shell, format, updates: false, findings.Judge));
            sinks.Add(findings);
            results.ForEach(result => sinks.Publish(new SeriesResult(result)));
        }

        report?.Write(
            files is null ? _prometheus.Title(parsed) : $"{files.Candidate.Title} against {files.Baseline.Title}", results, shell);
        return findings.Conclude(shell);
    }

    private static Option<string[]> Files(string name, string help)
    {
        var flag = Flag.Repeated(name, "FILE...", help);
        flag.AllowMultipleArgumentsPerToken = true;
        return flag;
    }

    private static FileRows Open(string file, ReadOptions options, Shell shell)
    {
        var reader = file == "-" ? MeasurementReader.Open(shell.OpenInput(), options) : MeasurementReader.Open(file, options);
        reader.Warning += warning => shell.Warn($"{file}: {warning}");
        return new FileRows(reader, options.Fingerprint);
    }

    private static void WarnOfNoBaseline(List<IntervalEstimate> results, Sides by, Shell shell)
    {
        List<Comparison> comparisons = [.. results.Select(result => result.Comparison).OfType<Comparison>()];
        if (comparisons.TrueForAll(comparison => comparison.Baseline.Runs == 0))
        {
            var found = string.Join(", ", comparisons.Select(comparison => comparison.Candidate.Name).Distinct().Take(10));
            shell.Warn($"Nothing has {by}." + (found.Length > 0 ? $" The input has {found}." : ""));
        }
    }

    /// <summary>The files of the two sides; null if one input holds both.</summary>
    private ComparedFiles? FilesOf(ParseResult parsed, MonitorOptions monitor)
    {
        var (first, second) = (_input.File(parsed), parsed.GetResult(_second) is { Tokens: [var name] } ? name.Value : null);
        var (baseline, candidate) = (parsed.Get(_baseline), parsed.Get(_candidate));
        if (monitor.By is not null)
        {
            return second is null && baseline is [] && candidate is []
                ? null
                : throw new UsageException("--by is for one input that holds both sides. With files for each side, leave it out.");
        }

        _prometheus.Refuse(parsed, "needs --by LABEL=BASELINE, to tell the sides apart in one query");
        var files = (first, second, baseline, candidate) switch
        {
            (not null, not null, [], []) => new ComparedFiles([first], [second]),
            (null, null, not [], not []) => new ComparedFiles(baseline, candidate),
            _ => throw new UsageException(
                "compare needs two sides: two files, or --baseline FILE... and --candidate FILE..., " +
                "or one input with --by COLUMN=BASELINE."),
        };
        files.Check();
        return files;
    }
}
