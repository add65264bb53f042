using System.Runtime.InteropServices;

namespace Regen.Cli.Web.Report;

/// <summary>
/// A series' values and cuts, in constant memory: the first few thousand exactly, and all of them as at most
/// <see cref="MaxStretches"/> stretches of equal length, which merge in pairs as the series grows.
/// </summary>
internal sealed class PathTrace
{
    public const int MaxStretches = 256, MaxOpening = 4096;

    private readonly List<Stretch> _stretches = [];
    private readonly List<double> _opening = [];
    private readonly List<int> _openingCuts = [];

    public long Count { get; private set; }

    /// <summary>The observations in each stretch but the last.</summary>
    public long StretchLength { get; private set; } = 1;

    public IReadOnlyList<Stretch> Stretches => _stretches;

    public IReadOnlyList<double> Opening => _opening;

    /// <summary>The observations of <see cref="Opening"/> that end a block, counted from 1.</summary>
    public IReadOnlyList<int> OpeningCuts => _openingCuts;

    public void Add(double value)
    {
        if (Count++ < MaxOpening)
        {
            _opening.Add(value);
        }

        var single = new Stretch(1, value, value, value, 0);
        if (_stretches.Count > 0 && _stretches[^1].Count < StretchLength)
        {
            _stretches[^1] = _stretches[^1].Join(single);
            return;
        }

        if (_stretches.Count == MaxStretches)
        {
            for (var i = 0; i < MaxStretches / 2; i++)
            {
                _stretches[i] = _stretches[2 * i].Join(_stretches[(2 * i) + 1]);
            }

            _stretches.RemoveRange(MaxStretches / 2, MaxStretches / 2);
            StretchLength *= 2;
        }

        _stretches.Add(single);
    }

    /// <summary>Notes that an observation already added, counted from 1, ends a block.</summary>
    public void Cut(long observation)
    {
        CollectionsMarshal.AsSpan(_stretches)[(int)((observation - 1) / StretchLength)].Cuts++;
        if (observation <= MaxOpening)
        {
            _openingCuts.Add((int)observation);
        }
    }

    internal record struct Stretch(long Count, double Least, double Most, double Sum, long Cuts)
    {
        public readonly Stretch Join(Stretch next) =>
            new(Count + next.Count, Math.Min(Least, next.Least), Math.Max(Most, next.Most), Sum + next.Sum, Cuts + next.Cuts);
    }
}
