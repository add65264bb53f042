using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Benchmarks;

internal static class PageBenchmarks
{
    private const int Series = 2000, Values = 500, Loads = 7;

    private const string NoteFirstChart = """
        window.firstChart = new Promise(done =>
          new MutationObserver(() => document.querySelector("#cards svg") && done(performance.now()))
            .observe(document, { childList: true, subtree: true }));
        """;

    [Run("page", "From asking for the live page to its first cards, with 2,000 series (needs regen and chromium on PATH)")]
    public static void Run() => RunAsync().GetAwaiter().GetResult();

    private static async Task RunAsync()
    {
        string[] arguments = ["watch", "--key", "route", "--value", "ms", "--alert", "mean>4", "--every", "1s", "--serve", "0"];
        using Process regen = Process.Start(new ProcessStartInfo("regen", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        try
        {
            _ = regen.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
            string address = Regex.Match(await regen.StandardError.ReadLineAsync() ?? "", @"http://\S+").Value;
            await Feed(regen.StandardInput);
            using var client = new HttpClient();
            while (Regex.Count(await client.GetStringAsync(new Uri($"{address}metrics")), "\nregen_status_code") < Series)
            {
                await Task.Delay(500);
            }

            double[] times = await LoadTimes(address);
            Console.WriteLine(
                $"First load {times[0]:N0} ms; median of the next {Loads} {times.Skip(1).Order().ElementAt(Loads / 2):N0} ms");
        }
        finally
        {
            regen.Kill();
        }
    }

    // The rows come over ten seconds, so that each chart has a history.
    private static async Task Feed(StreamWriter input)
    {
        double[][] waits = [.. Enumerable.Range(0, Series).Select(seed => Model.MM1(0.7).Values(Values, seed))];
        await input.WriteLineAsync("route,ms");
        for (int i = 0; i < Values; i++)
        {
            await input.WriteAsync(string.Concat(waits.Select((values, route) => $"/route/{route},{values[i]:F3}\n")));
            await Task.Delay(20);
        }
    }

    private static async Task<double[]> LoadTimes(string address)
    {
        string chromium = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium")).First(File.Exists);
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var times = new double[Loads + 1];
        for (int i = 0; i < times.Length; i++)
        {
            IPage page = await browser.NewPageAsync();
            await page.AddInitScriptAsync(NoteFirstChart);
            await page.GotoAsync(address);
            times[i] = await page.EvaluateAsync<double>("window.firstChart");
            await page.CloseAsync();
        }

        return times;
    }
}
