using Confluent.Kafka;

namespace Regen.Kafka.Tests;

public sealed class TopicChecksTests
{
    [Theory]
    [InlineData("none", null, 1)]
    [InlineData("segment.bytes", null, 2)]
    [InlineData("cleanup.policy", "cleanup.policy may not be set", 2)]
    public void CreateCompacted_ABrokerThatForbidsASetting_IsAskedWithoutSegments_AndItsReasonIsKept(
        string forbidden, string reason, int requests)
    {
        List<string> policies = [];

        var refusal = TopicChecks.CreateCompacted("state", wanted =>
        {
            policies.Add(wanted.Configs["cleanup.policy"]);
            return wanted.Configs.ContainsKey(forbidden) ? new Error(ErrorCode.InvalidConfig, $"{forbidden} may not be set") : null;
        });

        Assert.Equal(reason, refusal?.Reason);
        Assert.Equal(Enumerable.Repeat("compact", requests), policies);
    }
}
