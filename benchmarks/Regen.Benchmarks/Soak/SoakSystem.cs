using System.Globalization;
using System.Text;

namespace Regen.Benchmarks;

/// <summary>A time for which one queue is a hundred times slower than usual.</summary>
internal sealed record SoakIncident(string Queue, DateTimeOffset Start)
{
    public DateTimeOffset End => Start.AddSeconds(30);

    public bool Explains(SoakEvent fired) => fired.Series == Queue && fired.Time >= Start && fired.Time <= End.AddSeconds(10);
}

/// <summary>Ten queues that stay and take turns to have an incident, and 500 at a time that each last for 100 seconds.</summary>
internal sealed class SoakSystem(string logPath) : IDisposable
{
    public const string Steady = "steady";

    private const int SteadyKeys = 10;
    private const int PassingKeys = 500;
    private const int NewKeysInASecond = 5;
    private const int SecondsBetweenIncidents = 20;
    private const int SecondsBetweenRotations = 300;

    private readonly Random _random = new(1);
    private StreamWriter _log = File.CreateText(logPath);
    private volatile string _page = "# TYPE wait gauge\n";

    public string LogPath => logPath;

    /// <summary>The metrics page. Safe to read from any thread.</summary>
    public string Page => _page;

    public List<SoakIncident> Incidents { get; } = [];

    public int KeysSoFar { get; private set; }

    /// <summary>Gives each queue a new wait, in the log and on the page.</summary>
    public void Advance(int second, bool mayStartIncident)
    {
        DateTimeOffset now = DateTimeOffset.UtcNow;
        if (mayStartIncident && second > 0 && second % SecondsBetweenIncidents == 0)
        {
            Incidents.Add(new($"{Steady}-{Incidents.Count % SteadyKeys}", now));
        }

        if (second > 0 && second % SecondsBetweenRotations == 0)
        {
            _log.Dispose();
            File.Move(logPath, $"{logPath}.1", overwrite: true);
            _log = File.CreateText(logPath);
        }

        var page = new StringBuilder("# TYPE wait gauge\n");
        KeysSoFar = SteadyKeys + PassingKeys + (second * NewKeysInASecond);
        foreach (string queue in Enumerable.Range(0, SteadyKeys).Select(number => $"{Steady}-{number}")
            .Concat(Enumerable.Range(second * NewKeysInASecond, PassingKeys).Select(number => $"job-{number}")))
        {
            bool isSlow = Incidents.TakeLast(2).Any(incident => incident.Queue == queue && now < incident.End);
            double wait = (isSlow ? 1000 : 10) * (0.5 + _random.NextDouble());
            page.Append(CultureInfo.InvariantCulture, $"wait{{queue=\"{queue}\"}} {wait:F2}\n");
            _log.WriteLine(FormattableString.Invariant($$"""{"time":"{{now.UtcDateTime:O}}","queue":"{{queue}}","wait":{{wait:F2}}}"""));
        }

        _log.Flush();
        _page = page.ToString();
    }

    public void Dispose() => _log.Dispose();
}
