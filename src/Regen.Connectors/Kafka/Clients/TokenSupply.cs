using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Gives every client of a run the user's token, and asks for a new one once half of its life has passed. Thread-safe.</summary>
internal sealed class TokenSupply(Func<OAuthToken> fetch, Secrets secrets, TimeProvider clock)
{
    private readonly Lock _gate = new();
    private OAuthToken? _token;
    private DateTimeOffset _staleAt;

    /// <exception cref="KafkaException">The user's function threw, or gave a token that is of no use.</exception>
    public OAuthToken Current()
    {
        lock (_gate)
        {
            if (_token is null || clock.GetUtcNow() >= _staleAt)
            {
                var token = Fetch();
                secrets.AddToken(token.Value);
                var now = clock.GetUtcNow();
                _token = token.Expires > now ? token : throw Failure(FormattableString.Invariant($"it expired at {token.Expires:u}"));
                _staleAt = now + ((token.Expires - now) / 2);
            }

            return _token;
        }
    }

    /// <summary>Hands a client the token. After a failure, the client asks again in ten seconds.</summary>
    public void Refresh(IClient client, string? settings)
    {
        try
        {
            var token = Current();
            client.OAuthBearerSetToken(token.Value, token.Expires.ToUnixTimeMilliseconds(), "regen", token.Extensions.ToDictionary());
        }
        catch (KafkaException e)
        {
            client.OAuthBearerSetTokenFailure(e.Error.Reason);
        }
    }

    private OAuthToken Fetch()
    {
        try
        {
            return fetch() is { Value.Length: > 0 } token ? token : throw new InvalidOperationException("it is empty");
        }
        catch (Exception e)
        {
            throw Failure(e.Message.TrimEnd('.'));
        }
    }

    private KafkaException Failure(string reason) =>
        KafkaClients.Failure(ErrorCode.Local_Authentication, $"Cannot get an OAuth token: {secrets.Hide(reason)}.");
}
