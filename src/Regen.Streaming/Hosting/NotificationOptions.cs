namespace Regen.Streaming;

/// <summary>
/// Whom to tell when an alert fires and when it clears. Each receiver is told at least once. The package Regen.Sources does the sending.
/// </summary>
public sealed record NotificationOptions
{
    /// <summary>
    /// Webhooks, which get <c>{"text": "...", "events": [...]}</c>. Slack and Mattermost take that as it is. No message shows these URLs.
    /// </summary>
    public IReadOnlyList<string> Notify { get; init; } = [];

    /// <summary>The addresses of Alertmanagers, such as <c>http://127.0.0.1:9093</c>. List every member of a cluster.</summary>
    public IReadOnlyList<string> Alertmanager { get; init; } = [];

    /// <summary>Shell commands. Each is run once for each event, which it gets on its standard input, and is ended after 30 s.</summary>
    public IReadOnlyList<string> OnAlert { get; init; } = [];

    internal bool IsEmpty => Notify.Count + Alertmanager.Count + OnAlert.Count == 0;

    /// <summary>Whether the two list the same receivers in the same order.</summary>
    public bool Equals(NotificationOptions? other) => other is not null
        && Notify.SequenceEqual(other.Notify) && Alertmanager.SequenceEqual(other.Alertmanager) && OnAlert.SequenceEqual(other.OnAlert);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Notify.Count, Alertmanager.Count, OnAlert.Count);

    /// <summary>Counts the receivers, and shows none of them, since a URL or a command may hold a secret.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Notify.Count} webhooks, {Alertmanager.Count} Alertmanagers, {OnAlert.Count} commands");

    internal NotificationOptions Plus(NotificationOptions other) => new()
    {
        Notify = [.. Notify.Union(other.Notify)],
        Alertmanager = [.. Alertmanager.Union(other.Alertmanager)],
        OnAlert = [.. OnAlert.Union(other.OnAlert)],
    };
}
