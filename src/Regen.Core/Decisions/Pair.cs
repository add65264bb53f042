using Regen.State;

namespace Regen.Decisions;

/// <summary>
/// A baseline and a candidate whose values arrive in one stream. It cuts the stream into short stretches that hold both, and
/// gives the engine each of the candidate's values less the baseline's mean in its stretch. Whatever the two share drops out,
/// and a burst of the candidate's values counts in full. Not thread-safe.
/// </summary>
internal sealed class Pair
{
    /// <summary>A stretch ends where the side changes, once each has this many values in it.</summary>
    private const int FewestASide = 4;

    /// <summary>Or when one side has this many, which bounds the memory.</summary>
    private const int MostASide = 256;

    private readonly EstimatorOptions _options;
    private readonly string _series;
    private readonly Differences[] _differences;
    private readonly Interleaving _turns = new();
    private readonly bool _hasRuns;

    // The candidate's values in the open stretch, and their times if the window needs them.
    private readonly List<double> _values = [];
    private readonly List<long> _times = [];
    private int _baselineInStretch;

    private long _inMixedStretches;
    private long _inLoneStretches;

    // The candidate's values that came too long before the first of the baseline's.
    private long _unpaired;

    /// <param name="options">Those of the sides.</param>
    /// <param name="series">Seeds the differences.</param>
    /// <param name="hasRuns">Whether the sides are compared by their runs, so that only their turns matter.</param>
    public Pair(EstimatorOptions options, string series, bool hasRuns = false)
    {
        (_options, _series, _hasRuns) = (options, series, hasRuns);
        _differences = hasRuns ? [] :
            [.. options.Statistics.Where(statistic => Serves(options, statistic))
                .Select(statistic => new Differences(options, statistic, series))];
    }

    /// <summary>Whether most stretches hold both sides.</summary>
    public bool IsInterleaved => _turns.AreMany && _inMixedStretches > _inLoneStretches && 100 * _unpaired <= _turns.CandidateCount;

    public Interleaving Interleaving => _turns;

    /// <summary>Adds the next usable value. It must have a time if the window is by duration.</summary>
    public void Add(bool isCandidate, double value, long ticks)
    {
        if (_turns.Add(isCandidate) && _values.Count >= FewestASide && _baselineInStretch >= FewestASide)
        {
            CloseStretch();
        }

        if (isCandidate)
        {
            _values.Add(value);
            if (_options.NeedsTime)
            {
                _times.Add(ticks);
            }
        }
        else
        {
            _baselineInStretch++;
            foreach (Differences differences in _differences)
            {
                differences.AddBaseline(value);
            }
        }

        if (_values.Count == MostASide || _baselineInStretch == MostASide)
        {
            CloseStretch();
        }
    }

    /// <summary>The side that has stopped while the other went on, if one has.</summary>
    /// <param name="mayTakeTurns">Whether all the data is in, so that one side may simply have been measured after the other.</param>
    public Silence? Silence(bool mayTakeTurns)
    {
        // A verdict on all the data must not pass over an outage. A live one is about the present.
        bool isOfAll = _options.Window is null && (mayTakeTurns || _hasRuns);
        return _turns.Silence(mayTakeTurns || _hasRuns, longestShare: isOfAll ? _options.MaxMissing : 1);
    }

    /// <summary>An independent copy in which the open stretch is closed too, so that results leave out none of the latest values.</summary>
    public Pair Snapshot()
    {
        var writer = new StateWriter();
        Write(writer);
        Pair copy = Read(new(writer.Written), _options, _series, _hasRuns);
        copy.CloseStretch();
        return copy;
    }

    /// <summary>The differences in one statistic; null if that is no mean or share, or the sides are not interleaved.</summary>
    public PairedResults? Results(string statistic) =>
        IsInterleaved ? Array.Find(_differences, differences => differences.Statistic.Name == statistic)?.Results() : null;

    public static Pair Read(StateReader reader, EstimatorOptions options, string series, bool hasRuns)
    {
        var pair = new Pair(options, series, hasRuns);
        pair.Sync(reader);

        // A resumed run may have other statistics. New ones are paired from here on.
        for (int left = reader.CountOf(8); left > 0; left--)
        {
            using StateCodec.Section section = reader.Open(8);
            string? name = reader.ReadString(1);
            Array.Find(pair._differences, differences => differences.Statistic.Name == name)?.Read(reader);
        }

        return pair;
    }

    public void Write(StateWriter writer)
    {
        Sync(writer);
        foreach (Differences differences in _differences)
        {
            using StateCodec.Section section = writer.Open(8);
            differences.Write(writer);
        }
    }

    private static bool Serves(EstimatorOptions options, Statistic statistic) =>
        options.Weight == Weight.Equal && statistic.Kind is StatisticKind.Mean or StatisticKind.Above;

    private void CloseStretch()
    {
        bool isMixed = _values.Count > 0 && _baselineInStretch > 0;
        (isMixed ? ref _inMixedStretches : ref _inLoneStretches) += _values.Count + _baselineInStretch;
        _unpaired += _turns.BaselineCount == 0 ? _values.Count : 0;
        foreach (Differences differences in _differences)
        {
            differences.CloseStretch(_values, _times);
        }

        _values.Clear();
        _times.Clear();
        _baselineInStretch = 0;
    }

    private void Sync(StateCodec state)
    {
        state.Sync(1, _values);
        state.Sync(2, _times);
        state.Sync(3, ref _baselineInStretch);
        state.Sync(4, _turns);
        state.Sync(5, ref _inMixedStretches);
        state.Sync(6, ref _inLoneStretches);
        state.Sync(7, ref _unpaired);
    }
}
