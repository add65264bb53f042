using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Cli.Output;
using Regen.Cli.Running;
using Regen.Streaming;

namespace Regen.Cli.Commands;

/// <summary><c>regen pool</c>: gives one result for all the replicas of a service, from the results of each.</summary>
internal sealed class PoolCommand : ToolCommand
{
    private readonly Argument<string[]> _files = new("files") { HelpName = "FILE...", Arity = ArgumentArity.ZeroOrMore };
    private readonly MonitorFlags _monitor = new(live: false) { ReadsRows = false };

    public PoolCommand()
        : base("pool", "Pool the results of a service's replicas into one for the whole service.")
    {
        Arguments.Add(_files);
        _monitor.AddPoolingTo(this);
    }

    public override string Details =>
        "Give a file for each replica: what analyze or watch wrote with --format json, or a reply from /results. The last result of "
        + "each series in a file is used, and replicas count by their number of values. To pool percentiles, run each replica with "
        + "--keep-quantiles.";

    public override IEnumerable<HelpEntry> Examples =>
    [
        new("regen pool web1.json web2.json web3.json", "Each series, over three replicas"),
        new("regen pool web*.json --require 'p95<200ms'", "Judge the service as a whole"),
    ];

    public override int Run(ParseResult parsed, Shell shell)
    {
        var monitor = _monitor.Read(parsed);
        var format = _monitor.Format(parsed, shell);
        var replicas = ReplicaFiles.Read([.. parsed.GetResult(_files)?.Tokens.Select(token => token.Value) ?? []], shell);
        var pooled = replicas.GroupBy(result => (result.Series, result.Statistic)).Select(alike => Pool([.. alike], monitor)).ToList();

        var findings = new Findings(monitor, live: false);
        using (var sinks = new SinkSet())
        {
            sinks.Add(StandardOutput.Sink(shell, format, updates: false, findings.Judge));
            sinks.Add(findings);
            pooled.ForEach(result => sinks.Publish(new SeriesResult(result)));
        }

        return findings.Conclude(shell);
    }

    private static IntervalEstimate Pool(IntervalEstimate[] replicas, MonitorOptions monitor)
    {
        if (replicas.DistinctBy(result => result.Level).Count() > 1)
        {
            throw new RunException("The results have different confidence levels. Run every replica with the same --level.");
        }

        var pooled = Replicas.Pool(replicas);
        pooled = pooled with { Unseen = pooled.Unseen with { Limit = monitor.Estimator.MaxMissing } };
        return SeriesDecisions.Judged(pooled, pooled, monitor);
    }
}
