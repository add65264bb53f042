using Microsoft.Playwright;

namespace Regen.Cli.Tests.Web;

/// <summary>One headless Chromium for all the tests of its collection, started by the first that asks for a page.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IPlaywright _playwright;
    private IBrowser _browser;

    /// <summary>Opens an address in a new tab. Skips the test if there is no Chromium.</summary>
    internal async Task<Tab> Open(Uri address, int width = 1280, ColorScheme scheme = ColorScheme.Light)
    {
        var path = Installed.Program("chromium", "chromium-browser", "google-chrome");
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = path,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
                "--disable-sync",
            ],
        });
        var tab = new Tab(
            await _browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 800 }, ColorScheme = scheme }));
        await tab.Page.GotoAsync(address.AbsoluteUri);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }
}

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;
