namespace Regen.Connectors.Notifications;

/// <summary>Whom to tell when an alert fires and when it clears. Each receiver is told at least once.</summary>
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

    /// <summary>Counts the receivers, and shows none of them, since a URL or a command may hold a secret.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Notify.Count} webhooks, {Alertmanager.Count} Alertmanagers, {OnAlert.Count} commands");

    /// <param name="refusal">Makes the exception for a URL or a command that is not valid, from the option's name and the problem.</param>
    internal Receiver[] Receivers(Func<string, string, Exception> refusal)
    {
        return
        [
            .. Each(Notify, nameof(Notify), "webhook", (name, url) => new Webhook(name, HttpPost.Address(url))),
            .. Each(Alertmanager, nameof(Alertmanager), "Alertmanager", (name, url) => new Alertmanager(name, HttpPost.Address(url))),
            .. Each(OnAlert, nameof(OnAlert), "alert command", (name, command) => new AlertCommand(name, command)),
        ];

        Receiver[] Each(IReadOnlyList<string> given, string option, string kind, Func<string, string, Receiver> make)
        {
            try
            {
                return [.. given.Select((text, index) => make(index == 0 ? kind : $"{kind} {Excerpt.Count(index + 1)}", text))];
            }
            catch (FormatException e)
            {
                throw refusal(option, e.Message);
            }
        }
    }
}
