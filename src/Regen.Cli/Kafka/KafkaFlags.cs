using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Connectors;
using Regen.Connectors.Kafka;

namespace Regen.Cli.Kafka;

/// <summary>The flags of <c>watch --kafka</c>.</summary>
internal sealed class KafkaFlags
{
    private const string GroupId = "group.id";

    private readonly Option<string> _brokers = Flag.Text("--kafka", "BROKERS",
        "Read from Kafka: host:port, or several with commas. The series is the message key and the time is the record's, " +
        "unless --key or --time is given. That timestamp is also the column @timestamp.");

    private readonly Option<string[]> _topics = Flag.Repeated("--topic", "NAME", "The topic to read. Repeatable.");
    private readonly Option<bool> _merge = Flag.Switch("--merge-partitions",
        "A series takes its records from all partitions, in order of time. Without this, each partition has its own series.");

    private readonly Option<string> _mergeWait =
        Flag.Text("--merge-wait", "DURATION", "How long a merge waits for a silent partition. Default 2s.");
    private readonly Option<bool> _noKey = Flag.Switch("--no-key", "Ignore message keys, as when they name orders or users.");
    private readonly Option<string> _registry =
        Flag.Text("--schema-registry", "URL", "Read Avro and Protobuf, with fields named as in JSON.");
    private readonly Option<string> _valueFormat = Flag.Text("--value-format", "NAME",
        "text (a number or JSON), or Java's big-endian double or long. Default text.");

    private readonly Option<string> _group = Flag.Text("--group", "NAME",
        "The consumer group. Runs with the same group share the partitions. With --lag-of, " +
        "it only names the state in the checkpoint topic.");

    private readonly Option<string> _output = Flag.Text(
        "--output-topic", "NAME", "Also send each result to this topic, as JSON keyed by series.");
    private readonly Option<string> _checkpoints = Flag.Text("--checkpoint-topic", "NAME",
        "Keep the state in this compacted topic, so that it survives restarts and rebalances.");

    private readonly Option<string> _checkpointEvery = Flag.Text("--checkpoint-every", "DURATION",
        "How often to write to the checkpoint topic and commit offsets. Default 10s.");

    private readonly Option<bool> _fromBeginning = Flag.Switch("--from-beginning",
        "With no checkpoint or commit to resume from, start at the oldest record, not the next.");

    private readonly Option<bool> _stopAtEnd = Flag.Switch("--stop-at-end", "Finish once every partition has been read to its end.");
    private readonly Option<string[]> _lagOf = Flag.Repeated("--lag-of", "GROUP",
        "Watch this consumer group's lag, in each partition and in total, instead of reading records. Repeatable.");

    private readonly Option<bool> _lagTotals =
        Flag.Switch("--lag-totals", "Keep only each group's total, and no series for single partitions.");
    private readonly Option<string> _lagIn =
        Flag.Text("--lag-in", "UNIT", "records, or seconds: the age of the next record. Default records.");
    private readonly Option<string> _poll =
        Flag.Text("--poll", "DURATION", "How often to read the lag (default 1s), or to --scrape (15s).");
    private readonly Option<string[]> _settings = Flag.Repeated("-X", "NAME=VALUE",
        "A librdkafka setting, such as security.protocol=SASL_SSL. Repeatable. " +
        "Keep secrets in --kafka-config, or in variables such as REGEN_KAFKA_SASL_PASSWORD.");

    private readonly Option<string> _settingsFile = Flag.Text(
        "--kafka-config", "FILE", "A file of librdkafka settings, one NAME=VALUE a line.");
    private readonly Option<string> _tokenCommand = Flag.Text("--token-command", "COMMAND",
        "A shell command that prints an OAuth token, as Amazon MSK needs. It is run again before each token expires.");

    /// <summary>A flag that <c>--scrape</c> shares.</summary>
    public Option<string> Poll => _poll;

    private Option[] OfRecords => [_merge, _mergeWait, _noKey, _registry, _valueFormat, _fromBeginning, _stopAtEnd];

    private Option[] OfLag => [_lagTotals, _lagIn, _poll];

    private Option[] NeedBrokers =>
        [_topics, .. OfRecords, _group, _output, _checkpoints, _checkpointEvery, _lagOf, .. OfLag, _settings, _settingsFile, _tokenCommand];

    public void AddTo(ToolCommand command) => command.AddGroup("Kafka", [_brokers, .. NeedBrokers]);

    /// <summary>What to do on Kafka, or null if the input is a file or a pipe.</summary>
    /// <exception cref="UsageException">A flag is missing, bad, or has no meaning in this run.</exception>
    public KafkaWatch? Read(ParseResult parsed, InputFlags input, ReadOptions read, MonitorFlags monitor)
    {
        if (parsed.Get(_brokers) is not { } brokers)
        {
            parsed.Refuse("needs --kafka", [.. NeedBrokers.Where(flag => flag != _poll)]);
            return null;
        }

        if (input.File(parsed) is not null)
        {
            // Not quoted, since it may be the second half of a password.
            throw new UsageException(
                "--kafka takes no FILE, but there is a word with no flag before it. A setting is one word: -X NAME=VALUE.");
        }

        parsed.Refuse("is for files, not Kafka", input.OfFilesOnly);
        var shared = SharedSettings(parsed);
        var given = Flag.Convert(_settings, "", _ => ClientSettings.FromArguments(parsed.Get(_settings)).ToArray());
        KeyValuePair<string, string>[] registry = parsed.Get(_registry) is { } url ? [new(RegistrySettings.UrlName, url)] : [];
        var options = new KafkaOptions
        {
            Brokers = brokers,
            Topics = [.. parsed.Get(_topics).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))],
            Group = parsed.Get(_group),
            OutputTopic = parsed.Get(_output),
            CheckpointTopic = parsed.Get(_checkpoints),
            FromBeginning = parsed.Has(_fromBeginning),
            StopAtEnd = parsed.Has(_stopAtEnd),
            MergePartitions = parsed.Has(_merge),
            NoKey = parsed.Has(_noKey),
            Strict = read.Strict,
            MaxMessageBytes = read.MaxLineBytes,
            MaxKeyBytes = read.MaxKeyBytes,
            ClientSettings = [.. shared.Where(setting => setting.Key != GroupId), .. given, .. registry],
            InheritedGroup = shared.LastOrDefault(setting => setting.Key == GroupId).Value is { Length: > 0 } inherited ? inherited : null,
            TokenCallback = parsed.Get(_tokenCommand) is { } command ? () => TokenCommand.Run(command) : null,
        };
        options = options with
        {
            CheckpointEvery = parsed.Get(_checkpointEvery, Durations.Parse) ?? options.CheckpointEvery,
            MergeWait = parsed.Get(_mergeWait, Durations.Parse) ?? options.MergeWait,
        };
        OptionNames.Refuse(options.Problems(needsTopics: !parsed.Has(_lagOf)).Select(problem => problem.Option switch
        {
            nameof(KafkaOptions.Brokers) => ("Kafka", problem.Problem),
            nameof(KafkaOptions.Topics) => ("Topic", problem.Problem),
            _ => problem,
        }));
        return parsed.Has(_lagOf) ? Lag(parsed, options, read, input, monitor) : Records(parsed, options, read, input, monitor);
    }

    private KafkaWatch Lag(ParseResult parsed, KafkaOptions options, ReadOptions read, InputFlags input, MonitorFlags monitor)
    {
        parsed.Refuse("has no use with --lag-of, which joins no group and reads no records", [.. OfRecords, .. input.OfFields]);
        if ((read.By ?? read.Run ?? read.Weight) is not null)
        {
            throw new UsageException("--by, --run and --weight COLUMN have no use with --lag-of, which reads no records.");
        }

        if (options.CheckpointTopic is null)
        {
            parsed.Refuse("needs --checkpoint-topic with --lag-of, where it only names the saved state", _group);
        }
        else
        {
            parsed.Refuse("cannot be used together with --checkpoint-topic", monitor.Checkpoint);
        }

        var lag = new LagOptions { LagOf = parsed.Get(_lagOf), LagTotals = parsed.Has(_lagTotals) };
        lag = lag with
        {
            Poll = parsed.Get(_poll, Durations.Parse) ?? lag.Poll,
            LagIn = parsed.Get(_lagIn, Names.Parse<LagUnit>) ?? lag.LagIn,
        };
        OptionNames.Refuse(lag.Problems());
        return KafkaWatch.OfLag(options, lag);
    }

    private KafkaWatch Records(ParseResult parsed, KafkaOptions options, ReadOptions read, InputFlags input, MonitorFlags monitor)
    {
        parsed.Refuse("needs --lag-of", OfLag);
        if (!options.MergePartitions && (read.By ?? read.Run) is null)
        {
            parsed.Refuse("needs --merge-partitions", _mergeWait);
        }

        if (new RegistrySettings(options.ClientSettings).Url is { } url && RegistrySettings.ProblemOf(url) is { } problem)
        {
            throw new UsageException($"{(parsed.Has(_registry) ? _registry.Name : RegistrySettings.UrlName)}: {problem}.");
        }

        parsed.Refuse(
            "is for files. On Kafka, state must follow its partition from one member to another: use --checkpoint-topic",
            monitor.Checkpoint);
        var format = parsed.Get(_valueFormat, Names.Parse<ValueFormat>) ?? ValueFormat.Text;
        if (format != ValueFormat.Text)
        {
            parsed.Refuse(
                $"has no use with --value-format {Names.Of(format)}, a bare number with no fields", [_registry, .. input.OfFields]);
            if ((read.By ?? read.Run ?? read.Weight) is not null)
            {
                throw new UsageException(
                    $"--by, --run and --weight COLUMN have no use with --value-format {Names.Of(format)}, a bare number with no fields.");
            }
        }

        return TextRecordReader.ProblemOf(read) is { } fault
            ? throw new UsageException(fault)
            : KafkaWatch.OfRecords(options, RecordFormat.Of(format, read));
    }

    // Those that other programs may use too. Later ones win.
    private KeyValuePair<string, string>[] SharedSettings(ParseResult parsed) =>
        [.. parsed.Get(_settingsFile, ReadProperties) ?? [], .. ClientSettings.FromEnvironment(Environment.GetEnvironmentVariables())];

    private static KeyValuePair<string, string>[] ReadProperties(string path)
    {
        try
        {
            return [.. ClientSettings.FromProperties(File.ReadLines(path))];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new RunException($"Cannot read the Kafka settings in '{path}': {e.Message}");
        }
    }
}
