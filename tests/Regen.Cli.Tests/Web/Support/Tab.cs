using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Regen.Cli.Tests.Web;

/// <summary>An open page, with the requests that it made. Disposing fails the test if a script of the page's threw.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private static readonly float Patience = (float)Wait.Patience.TotalMilliseconds;

    private readonly ConcurrentQueue<string> _errors = new();

    public Tab(IPage page)
    {
        Page = page;
        page.SetDefaultTimeout(Patience);
        page.PageError += (_, error) => _errors.Enqueue(error);
        page.Request += (_, request) => Requests.Enqueue(request.Url);
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>Waits until the elements that match are just these many, with just these texts.</summary>
    public Task Shows(string selector, params string[] texts) =>
        Assertions.Expect(Page.Locator(selector)).ToHaveTextAsync(texts, new() { Timeout = Patience });

    public Task Has(string selector, int count) =>
        Assertions.Expect(Page.Locator(selector)).ToHaveCountAsync(count, new() { Timeout = Patience });

    public Task<string> Style(string selector, string property) =>
        Page.Locator(selector).First.EvaluateAsync<string>("(element, name) => getComputedStyle(element).getPropertyValue(name)", property);

    public Task<bool> ScrollsSideways() => Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth");

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(_errors);
    }
}
