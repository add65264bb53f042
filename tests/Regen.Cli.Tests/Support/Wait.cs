using System.Diagnostics;

namespace Regen.Cli.Tests;

/// <summary>Waits for another thread or process, with a deadline that only a real fault reaches.</summary>
internal static class Wait
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    public static void Until(Func<bool> condition, Func<string> describe = null, TimeSpan? patience = null)
    {
        var watch = Stopwatch.StartNew();
        while (!condition())
        {
            if (watch.Elapsed > (patience ?? Patience))
            {
                Assert.Fail($"Gave up waiting. {describe?.Invoke()}");
            }

            Thread.Sleep(20);
        }
    }
}
