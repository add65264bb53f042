namespace Regen.Kafka.Tests;

public sealed class RegistrySettingsTests
{
    [Fact]
    public void ForClient_TokensThatAreInheritedFromSasl_TakeWhatIsNotGivenForTheRegistry()
    {
        var settings = new RegistrySettings(new Dictionary<string, string>
        {
            ["schema.registry.url"] = "http://127.0.0.1:9",
            ["bearer.auth.credentials.source"] = "SASL_OAUTHBEARER_INHERIT",
            ["bearer.auth.scope"] = "schemas",
            ["sasl.oauthbearer.scope"] = "topics",
            ["sasl.oauthbearer.client.id"] = "me",
            ["sasl.oauthbearer.token.endpoint.url"] = "http://127.0.0.1:9/token",
        }).ForClient();

        string[] names = ["credentials.source", "scope", "client.id", "token.endpoint.url"];
        Assert.Equal(
            ["OAUTHBEARER", "schemas", "me", "http://127.0.0.1:9/token"],
            names.Select(name => settings[$"schema.registry.bearer.auth.{name}"]));
    }
}
