using Regen.Connectors.Notifications;
using Regen.Streaming;
using static Regen.Cli.Tests.Notifications.Telling;

namespace Regen.Cli.Tests.Notifications;

public sealed class NotifierTests : IDisposable
{
    private readonly Hook _hook = new();

    public void Dispose() => _hook.Dispose();

    [Fact]
    public void Webhook_FiveHundredAtOnce_GetsThemAllInAFewShortMessages()
    {
        using var run = new Telling(_hook);

        run.Announce(Enumerable.Range(0, 500).Select(i => Fired($"host-{i}")));
        run.AwaitDelivery();

        Assert.Equal(Enumerable.Range(0, 500).Select(i => $"fired host-{i}"), _hook.Told);
        Assert.InRange(_hook.Messages.Length, 1, 3);
        Assert.All(_hook.Messages, message => Assert.InRange(message.Text("text").Split('\n').Length, 1, 12));
    }

    [Fact]
    public void Backlog_IncidentsThatEndedInIt_AreNotTold()
    {
        using var run = new Telling(_hook, caughtUp: false);

        run.Announce(Fired("over"), Fired("open"), Cleared("over"), Fired("level") with { Kind = SeriesEventKind.Changed });
        Assert.Equal(0, run.Health.NotificationsWaiting());
        run.Notifier.CaughtUp();
        run.Announce(Fired("brief"), Cleared("brief"));
        run.AwaitDelivery();

        Assert.Equal(["fired open", "fired brief", "cleared brief"], _hook.Told);
    }

    [Fact]
    public void Webhook_Down_FailsReadinessWithoutItsUrlUntilItTakesTheEvents()
    {
        _hook.AnswerWith(500);
        using var run = new Telling(_hook);

        run.Announce(Fired("a"), Cleared("a"));
        run.AwaitFailure();
        Assert.Equal("Notifications are not being delivered: the webhook answered 500.", run.Health.Problem);
        Assert.Null(run.Health.Blockage);
        _hook.AnswerWith(200);
        run.AwaitDelivery();

        Assert.Equal(["fired a", "cleared a"], _hook.Told);
        Assert.Equal(_hook.Calls.Count(call => call.Status == 500), run.Health.NotificationFailures.Value);
        Assert.DoesNotContain(Hook.Secret, run.Log);
    }

    [Fact]
    public void Webhook_RetryAfter_IsHonouredEvenInAHurry()
    {
        _hook.Answer = (response, _) => (response.StatusCode, response.Headers.RetryAfter) = _hook.Calls is [] ? (429, "3") : (200, "0");
        using var run = new Telling(_hook);

        run.Announce(Fired("a"));
        run.AwaitFailure();
        run.Notifier.Settle();
        run.AwaitDelivery();

        Assert.Equal(2, _hook.Calls.Length);
        Assert.True(_hook.Calls[1].At - _hook.Calls[0].At > TimeSpan.FromSeconds(2.9));
    }

    [Fact]
    public void Webhook_Redirect_IsAFailureAndIsNotFollowed()
    {
        using var elsewhere = new Hook();
        _hook.Answer = (response, _) => (response.StatusCode, response.Headers.Location) = (307, elsewhere.Url);
        using var run = new Telling(_hook);

        run.Announce(Fired("a"));
        run.AwaitFailure();

        Assert.Contains("307, a redirect", run.Health.Problem);
        Assert.Empty(elsewhere.Calls);
    }

    [Fact]
    public void Webhook_ThatNeverTakesOneEvent_StillGetsTheOthers()
    {
        _hook.Answer = (response, body) => response.StatusCode = body.Text("text").Contains("bad") ? 400 : 200;
        using var run = new Telling(_hook);

        run.Announce(Fired("bad"));
        run.AwaitFailure();
        run.Announce(Cleared("bad"), Fired("good"));
        Wait.Until(() => _hook.Told.Length > 0);

        Assert.Equal(["fired good"], _hook.Told);
    }

    [Fact]
    public void Webhook_UserAndPasswordInTheUrl_AreSentAsBasicAuthorization()
    {
        using var run = new Telling(new NotificationOptions { Notify = [_hook.Url.Replace("://", "://me:p%40ss@")] });

        run.Announce(Fired("a"));
        run.AwaitDelivery();

        Assert.Equal("Basic bWU6cEBzcw==", _hook.Calls[0].Authorization);
    }

    [Fact]
    public void Webhook_KeyWithMarkup_IsInertInTheTextAndExactInTheEvent()
    {
        const string Key = "`<!channel> @here <https://a.example|x> [y](http://b.example) www.c.example &\nFIRING";
        using var run = new Telling(_hook);

        run.Announce(Fired(Key));
        run.AwaitDelivery();

        Assert.DoesNotMatch(@"[<>\n]|@here|://|\]\(|www\.|&(?!amp;|lt;|gt;)|`.*`.*`", _hook.Messages[0].Text("text"));
        Assert.Equal(Key, _hook.Events[0].Text("series"));
    }

    [Fact]
    public void Restart_SendsWhatWasUndeliveredAndRepeatsNothing()
    {
        byte[] saved;
        using (var first = new Telling(_hook))
        {
            first.Announce(Fired("told"));
            first.AwaitDelivery();
            _hook.AnswerWith(503);
            first.Announce(Fired("waiting"));
            first.AwaitFailure();
            saved = first.Notifier.Save(_ => true);
        }

        using var second = new Telling(_hook, caughtUp: false);
        _hook.AnswerWith(200);
        second.Notifier.Restore(saved);
        second.Announce(new[] { Fired("told"), Fired("waiting"), Fired("old"), Cleared("old") }.Select(e => e with { IsRestored = true }));
        second.Announce(Cleared("told"));
        second.Notifier.CaughtUp();
        second.AwaitDelivery();

        Assert.Equal(["fired told", "fired waiting", "cleared told"], _hook.Told);
    }

    [Fact]
    public void Partition_ThatMoves_TakesOnlyItsOwnEventsAlong()
    {
        using var other = new Hook();
        using Telling giver = new(_hook), taker = new(other);
        _hook.AnswerWith(503);
        giver.Announce(Fired("stays") with { Topic = "t", Partition = 0 }, Fired("moves") with { Topic = "t", Partition = 1 });

        taker.Notifier.Restore(giver.Notifier.Save(series => series.Partition == 1));
        giver.Notifier.Release(series => series.Partition == 1, isSaved: true);
        Wait.Until(() => _hook.Calls is [.., var last] && last.Body.GetProperty("events").GetArrayLength() == 1);
        _hook.AnswerWith(200);
        giver.AwaitDelivery();
        taker.AwaitDelivery();

        Assert.Equal(["fired stays"], _hook.Told);
        Assert.Equal(["fired moves"], other.Told);
    }

    [Fact]
    public void Queue_PastItsBound_GivesUpTheOldestAndCountsThem()
    {
        _hook.AnswerWith(503);
        using var run = new Telling(_hook);

        run.Announce(Enumerable.Range(0, NoticeQueue.Capacity + 7).Select(i => Fired($"host-{i}")));

        Assert.Equal((NoticeQueue.Capacity, 7), (run.Health.NotificationsWaiting(), run.Health.NotificationsDropped.Value));
        Assert.Contains("its queue is full", run.Log);
    }
}
