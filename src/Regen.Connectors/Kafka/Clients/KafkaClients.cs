using System.Text.RegularExpressions;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Builds the clients of a run. All that they say passes through here, where secrets are taken out.</summary>
internal sealed partial class KafkaClients
{
    /// <summary>How long one request may take before it is tried again.</summary>
    public static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private const string KerberosAdvice =
        "Kerberos (sasl.mechanism=GSSAPI, the default) needs Cyrus SASL as libsasl2.so.3, with its GSSAPI module, and this machine " +
        "lacks it. Install those (cyrus-sasl-gssapi on Red Hat's systems), or set sasl.mechanism to the one that the brokers use.";

    private readonly Secrets _secrets;
    private readonly TokenSupply? _tokens;
    private volatile Error? _lastError;
    private volatile Error? _fatalError;

    public KafkaClients(KafkaOptions options, RunLog log)
    {
        Options = options;
        Log = log;
        Profiles = new ClientProfiles(options);
        _secrets = new Secrets(options.ClientSettings);
        _tokens = options.TokenCallback is { } fetch ? new TokenSupply(fetch, _secrets, TimeProvider.System) : null;
        if (_tokens is not null && !Profiles.SignsInWithTokens)
        {
            throw Failure(
                ErrorCode.Local_InvalidArg, "An OAuth token needs sasl.mechanism=OAUTHBEARER, and a security.protocol with SASL.");
        }

        _tokens?.Current();
        if (Profiles.Ignored.Length > 0)
        {
            log.Warn(
                $"Ignoring the client settings {string.Join(", ", Profiles.Ignored)}: counting each record once depends on regen's own.");
        }
    }

    /// <summary>Raised, on any thread, with each error that a client will try to get over.</summary>
    public event Action<Error>? Trouble;

    public KafkaOptions Options { get; }

    public ClientProfiles Profiles { get; }

    public RunLog Log { get; }

    /// <summary>Whether the brokers have answered yet. Until then, errors are kept for one clear message.</summary>
    public bool HasConnected { get; set; }

    /// <summary>The latest reason that a connection gave for failing.</summary>
    public Error? LastError => _lastError;

    private Action<IClient, string>? OnTokenWanted => _tokens is null ? null : _tokens.Refresh;

    public IAdminClient Admin() => Build(() => new AdminClientBuilder(Profiles.Admin())
        .SetErrorHandler(OnError).SetLogHandler(OnLog).SetOAuthBearerTokenRefreshHandler(OnTokenWanted).Build());

    public IProducer<byte[], byte[]?> Producer() => Build(() => new ProducerBuilder<byte[], byte[]?>(Profiles.Producer())
        .SetErrorHandler(OnError).SetLogHandler(OnLog).SetOAuthBearerTokenRefreshHandler(OnTokenWanted).Build());

    public IConsumer<TKey, TValue> Consumer<TKey, TValue>(ConsumerBuilder<TKey, TValue> builder) =>
        Build(() => builder.SetErrorHandler(OnError).SetLogHandler(OnLog).SetOAuthBearerTokenRefreshHandler(OnTokenWanted).Build());

    /// <summary>The client's reason for an error, fit to be shown.</summary>
    public string Describe(Error error) => _secrets.Hide(Detail().Replace(error.Reason, "")).TrimEnd('.', ' ');

    /// <summary>Text from outside, less any secret.</summary>
    public string Hide(string text) => _secrets.Hide(text);

    /// <summary>Throws if a client has said that it cannot go on.</summary>
    public void ThrowIfFailed()
    {
        if (_fatalError is { } error)
        {
            throw Failure(error.Code, $"The Kafka client cannot go on: {Describe(error)}.");
        }
    }

    /// <summary>An error that ends the run, with a message for the user.</summary>
    public static KafkaException Failure(ErrorCode code, string message) => new(new Error(code, message, isFatal: true));

    /// <summary>Reports trouble that the client will get over by itself, and keeps any that it will not.</summary>
    public void Report(Error error)
    {
        if (error.IsFatal)
        {
            _fatalError = error;
            return;
        }

        if (error.Code != ErrorCode.Local_AllBrokersDown)
        {
            _lastError = error;
        }

        Trouble?.Invoke(error);
        if (HasConnected)
        {
            Log.WarnSometimes(error.Code.ToString(), () => $"Kafka: {Describe(error)}. Trying again.");
        }
    }

    private T Build<T>(Func<T> build)
        where T : IClient
    {
        try
        {
            // A consumer asks for its token only when it is polled, which may come after its first request.
            var client = build();
            _tokens?.Refresh(client, null);
            return client;
        }
        catch (InvalidOperationException e) when (e.Message.Contains("No provider for SASL mechanism GSSAPI", StringComparison.Ordinal))
        {
            throw Failure(ErrorCode.Local_InvalidArg, KerberosAdvice);
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException or KafkaException)
        {
            // Not as an inner exception, which would carry the message as it was.
            throw Failure(ErrorCode.Local_InvalidArg, $"The Kafka client refuses its settings: {_secrets.Hide(e.Message).TrimEnd('.')}.");
        }
    }

    private void OnError(IClient client, Error error) => Report(error);

    private void OnLog(IClient client, LogMessage log)
    {
        if (Profiles.IsVerbose)
        {
            Log.Note(_secrets.Hide($"{log.Name} {log.Facility}: {log.Message}"));
        }
        else if (HasConnected && log.Level <= SyslogLevel.Warning && !IsSaidElsewhere(log.Facility))
        {
            Log.WarnSometimes(log.Facility, () => $"Kafka: {_secrets.Hide(Detail().Replace(log.Message, ""))}");
        }
    }

    // One list of settings serves producers and consumers, so each meets some that are not its own (CONFWARN).
    // The rest come again as errors, or are told in our own words.
    private static bool IsSaidElsewhere(string facility) =>
        facility is "CONFWARN" or "FAIL" or "ERROR" or "OFFSET" or "MAXPOLL" or "SESSTMOUT";

    [GeneratedRegex(@"^\[thrd:[^\]]*\]: | \(after \d+ms in state ([^()]|\([^)]*\))*\)")]
    private static partial Regex Detail();
}
