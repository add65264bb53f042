using System.CommandLine;
using Regen.Connectors.Notifications;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary>The flags of <c>watch</c> that say whom to tell of alerts.</summary>
internal sealed class NotifyFlags
{
    private const string Variable = "REGEN_NOTIFY";

    private readonly Option<string[]> _notify = Flag.Repeated("--notify", "URL",
        $"Post to a webhook, such as Slack's, when an alert fires and when it clears. To keep the URL secret, put it in {Variable}.");
    private readonly Option<string[]> _alertmanager = Flag.Repeated("--alertmanager", "URL",
        "Send alerts to an Alertmanager, such as http://127.0.0.1:9093.");
    private readonly Option<string[]> _onAlert = Flag.Repeated("--on-alert", "COMMAND",
        "Run a shell command when an alert fires and when it clears, with the event as JSON on its standard input.");
    private readonly Option<bool> _test = Flag.Switch("--test-notify",
        "Send a test alert to each of those, say whether it was taken, and exit. No input is read.");

    public void AddTo(ToolCommand command) => command.AddGroup("Notifications", _notify, _alertmanager, _onAlert, _test);

    /// <summary>Sends the test message and returns the exit code; null if no test was asked for.</summary>
    public int? Test(ParseResult parsed, Shell shell)
    {
        if (!parsed.Has(_test))
        {
            return null;
        }

        var receivers = Receivers(parsed, shell) is { Length: > 0 } some
            ? some
            : throw new UsageException($"{_test.Name} needs {_notify.Name}, {Variable}, {_alertmanager.Name} or {_onAlert.Name}.");
        var code = ExitCode.Done;
        foreach (var receiver in receivers)
        {
            var failure = TestMessage.SendAsync(receiver, shell.StreamClock).GetAwaiter().GetResult();
            shell.Note($"regen: The {receiver.Name} {failure?.Reason ?? "took the test message"}.{failure?.Quotation}");
            code = failure is null ? code : ExitCode.Failed;
        }

        return code;
    }

    /// <summary>Null if there is nobody to tell.</summary>
    public Notifier? Start(ParseResult parsed, Shell shell, MonitorOptions monitor, RunHealth health)
    {
        if (Receivers(parsed, shell) is not { Length: > 0 } receivers)
        {
            return null;
        }

        if (monitor.Alerts.Count == 0)
        {
            shell.Warn("There is no --alert rule, so no notification will be sent.");
        }

        return new Notifier(receivers, health, shell.NewLog(), shell.StreamClock);
    }

    private Receiver[] Receivers(ParseResult parsed, Shell shell)
    {
        var urls = parsed.Has(_notify)
            ? parsed.Get(_notify)
            : shell.Variable(Variable)?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];
        var options = new NotificationOptions { Notify = urls, Alertmanager = parsed.Get(_alertmanager), OnAlert = parsed.Get(_onAlert) };
        return Receiver.AllOf(options, (option, problem) => new UsageException($"{FlagOf(option)}: {problem}"));

        string FlagOf(string option) => option switch
        {
            nameof(options.Notify) => parsed.Has(_notify) ? _notify.Name : Variable,
            nameof(options.Alertmanager) => _alertmanager.Name,
            _ => _onAlert.Name,
        };
    }
}
