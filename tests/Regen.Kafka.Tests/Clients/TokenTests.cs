using System.Buffers.Binary;
using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Time.Testing;
using Regen.Cli.Kafka;

namespace Regen.Kafka.Tests;

public class TokenTests
{
    private const string Token = "c29tZS10b2tlbg";

    private static readonly DateTimeOffset Now = DateTimeOffset.FromUnixTimeSeconds(1_800_000_000);

    [Theory]
    [InlineData($"{Token}\n", 300)]
    [InlineData($$"""{"access_token":"{{Token}}","expires_in":900}""", 900)]
    [InlineData($$"""{"access_token":"{{Token}}","expires_in":"60"}""", 60)]
    public void Output_GivesTheTokenAndItsLife(string output, int seconds) =>
        Assert.Equal(
            (Token, Now.AddSeconds(seconds)), TokenCommand.Parse(output, Now) is var token ? (token.Value, token.Expires) : default);

    [Fact]
    public void Output_ThatIsAWebToken_SaysItselfWhenItExpires() =>
        Assert.Equal(Now.AddSeconds(77), TokenCommand.Parse($"e30.{Base64Url.EncodeToString("""{"exp":1800000077}"""u8)}.x", Now).Expires);

    [Theory]
    [InlineData("")]
    [InlineData($"Bearer {Token}")]
    [InlineData($$"""{"token":"{{Token}}"}""")]
    [InlineData($$"""{"access_token":"{{Token}}""")]
    public void Output_OfAnotherForm_IsRefusedWithoutBeingQuoted(string output) =>
        Assert.DoesNotContain(Token, Assert.Throws<FormatException>(() => TokenCommand.Parse(output, Now)).Message);

    [Fact]
    public void Supply_AsksAgainAtHalfOfATokensLife_AndRefusesOneThatHasExpired()
    {
        var (clock, asked) = (new FakeTimeProvider(Now), 0);
        var supply = new TokenSupply(() => new OAuthToken($"token-{++asked}", Now.AddMinutes(10)), new Secrets([]), clock);
        string After(int minutes)
        {
            clock.Advance(TimeSpan.FromMinutes(minutes));
            return supply.Current().Value;
        }

        Assert.Equal(["token-1", "token-1", "token-2"], [After(0), After(4), After(1)]);
        Assert.Contains("expired", Assert.Throws<KafkaException>(() => After(5)).Message);
    }

    [Fact]
    public void Tool_SendsTheCommandsTokenToTheBroker_AndKeepsItOutOfTheRefusal()
    {
        using var broker = new RefusingBroker();

        var run = InProcess.Run(
            [
                "watch", "--kafka", broker.Address, "--topic", "t",
                "-X", "security.protocol=sasl_plaintext", "--token-command", $"echo {Token}",
            ]);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(broker.Heard, text => text.Contains($"auth=Bearer {Token}", StringComparison.Ordinal));
        Assert.All(["Cannot sign in", "Bearer ***"], part => Assert.Contains(part, run.Error));
    }

    [Theory]
    [InlineData("exit 3", "sasl_ssl", "Cannot get an OAuth token: --token-command exited with 3")]
    [InlineData("echo x", "plaintext", "needs sasl.mechanism=OAUTHBEARER")]
    public void Tool_ThatCannotUseAToken_SaysWhyAtOnce(string command, string protocol, string message)
    {
        using var broker = new RefusingBroker();

        var run = InProcess.Run(
            ["watch", "--kafka", broker.Address, "--topic", "t", "-X", $"security.protocol={protocol}", "--token-command", command]);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    /// <summary>Speaks just enough of the protocol to be sent a token, which it refuses and quotes.</summary>
    private sealed class RefusingBroker : IDisposable
    {
        private const byte Handshake = 17, Versions = 18, Authenticate = 36, AuthenticationFailed = 58;

        private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

        public RefusingBroker()
        {
            _listener.Start();
            _ = Serve();
        }

        public string Address => _listener.LocalEndpoint.ToString();

        public ConcurrentQueue<string> Heard { get; } = new();

        public void Dispose() => _listener.Dispose();

        private async Task Serve()
        {
            while (true)
            {
                _ = Talk(await _listener.AcceptTcpClientAsync());
            }
        }

        private async Task Talk(TcpClient client)
        {
            using var stream = client.GetStream();
            for (var size = new byte[4]; ;)
            {
                await stream.ReadExactlyAsync(size);
                var request = new byte[BinaryPrimitives.ReadInt32BigEndian(size)];
                await stream.ReadExactlyAsync(request);
                var text = Encoding.ASCII.GetString(request);
                Heard.Enqueue(text);
                var quoted = Encoding.ASCII.GetBytes(
                    text.Split('\u0001').FirstOrDefault(part => part.StartsWith("auth=", StringComparison.Ordinal)) ?? "");
                byte[] body = request[1] switch
                {
                    Versions => [0, 0, 4, 0, 3, 0, 0, 0, 9, 0, 0, Handshake, 0, 0, 0, 1, 0, 0, Authenticate, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    Handshake => [0, 0, 0, 0, 0, 1, 0, 11, .. "OAUTHBEARER"u8],
                    _ => [0, AuthenticationFailed, 0, (byte)quoted.Length, .. quoted, 0, 0, 0, 0],
                };
                await stream.WriteAsync((byte[])[0, 0, 0, (byte)(4 + body.Length), .. request[4..8], .. body]);
            }
        }
    }
}
