namespace Regen.Connectors;

/// <summary>Tells the user of choices made on their behalf, once for each topic.</summary>
internal sealed class Notices(Action<string>? warn)
{
    private readonly HashSet<string> _told = [];

    /// <summary>For a look ahead, whose rows will be read again.</summary>
    public static Notices Silent { get; } = new(null);

    public bool HasTold(string topic) => _told.Contains(topic);

    public void Once(string topic, string message)
    {
        if (warn is not null && _told.Add(topic))
        {
            warn(message);
        }
    }
}
