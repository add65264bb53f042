namespace Regen.Streaming;

/// <summary>
/// The one way into a <see cref="SeriesSet"/>. It finds the series of each row, adds the row to it, and keeps the run's counts.
/// Every row is counted once: as usable, as skipped, or as refused. Call it with the driver's gate held.
/// </summary>
/// <remarks>
/// A row whose value is missing or unreadable goes in as NaN, with whatever else is known of it, so that its series can count it.
/// </remarks>
internal sealed partial class Ingest(SeriesSet set)
{
    /// <summary>What the series of rows with no key is called.</summary>
    public string UnkeyedName { get; set; } = "";

    /// <summary>Whether series that are no side or run are to be expected, as among the many instruments of an application.</summary>
    public bool MayLackLabels { get; set; }

    /// <summary>Is told each key that the limit on series turns away.</summary>
    public Action<string>? OnRefused { get; set; }

    /// <summary>Whether a key given as text is the name of a side, as it is for the operators that compare.</summary>
    public bool KeysAreSides { get; set; }

    /// <summary>The rows that reached no series.</summary>
    public LostRows Lost { get; } = new();

    /// <summary>The series of some rows, made if need be. If they can have none, they are counted as refused or skipped.</summary>
    /// <param name="key">What the rows' key columns hold; null if there are none.</param>
    /// <param name="rows">How many rows have this key.</param>
    public Series? Find(RowKey? key, int rows = 1)
    {
        string name = key is { Series.Length: > 0 } ? key.Series : UnkeyedName;
        if (set.Options.By is { } by && !AdmitsSide(key?.By ?? key?.Labels?.GetValueOrDefault(by.Label), rows))
        {
            return null;
        }

        Series? series = set.Groups is { } groups && key is { By: not null } or { Run: not null }
            ? groups.Get(name, key.Labels, key.By, key.Run)
            : key is { Series.Length: > 0 } ? set.Get(name, key.Labels)
            : set.GetUnkeyed(name);
        return series is null ? Refuse(name, rows) : Checked(series);
    }

    /// <summary>As <see cref="Find(RowKey?, int)"/>, for a key that is only text. A side or run is read from the labels in it.</summary>
    public Series? Find(string key, int rows = 1)
    {
        if (set.Options.By is { } by && set.Find(key) is null
            && !AdmitsSide(KeysAreSides ? key : KeyLabels.In(key)?.GetValueOrDefault(by.Label), rows))
        {
            return null;
        }

        Series? series = set.Get(key);
        if (series is { Decisions.Member: null } && set.Groups is not null)
        {
            JoinGroup(series);
        }

        return series is null ? Refuse(key, rows) : Checked(series);
    }

    /// <summary>As <see cref="Find(string, int)"/>, and makes a string only for a key that is new.</summary>
    public Series? Find(ReadOnlySpan<char> key) => set.Groups is null && set.Find(key) is { } known ? known : Find(key.ToString());

    public void Add(Series series, double value)
    {
        long before = series.Estimator.Seen;
        series.Add(value);
        Count(rows: 1, usable: series.Estimator.Seen - before);
    }

    public void Add(Series series, in Observation observation)
    {
        long before = series.Estimator.Seen;
        series.Add(observation);
        Count(rows: 1, usable: series.Estimator.Seen - before);
    }

    /// <param name="series">Where the values go.</param>
    /// <param name="values">Consecutive values.</param>
    /// <param name="states">What to cut each of them on; empty to cut on the values.</param>
    public void Add(Series series, ReadOnlySpan<double> values, ReadOnlySpan<double> states = default)
    {
        long before = series.Estimator.Seen;
        series.Add(values, states);
        Count(values.Length, usable: series.Estimator.Seen - before);
    }

    /// <summary>Adds the values of a block that another stage has cut.</summary>
    public void Add(Series series, RegenerationBlock block)
    {
        series.Add(block);
        Count(block.Count, usable: block.Count);
    }

    /// <summary>Counts rows that were skipped with no key to trust, and so belong to no series.</summary>
    public void AddStrays(long rows)
    {
        Lost.Add(rows, areRefused: false);
        Count(rows, usable: 0);
    }

    private void Count(long rows, long usable)
    {
        set.Health.Observations.AddUnderGate(usable);
        Lost.CountUsable(usable);
        if (rows != usable)
        {
            set.Health.Skipped.Add(rows - usable);
        }
    }

    private Series? Refuse(string key, int rows)
    {
        // The set has counted the first row, which asked for the series.
        set.CountRefused(rows - 1);
        Lost.Add(rows, areRefused: true);
        OnRefused?.Invoke(key);
        return null;
    }

    /// <summary>Whether rows of this side may go on to a series. If not, they are counted here.</summary>
    private bool AdmitsSide(string? side, int rows)
    {
        Sides by = set.Options.By!;
        if (side is "" or RowKey.Blank && side != by.Baseline)
        {
            set.Log.WarnSometimes("blank side", () => $"Rows with no '{by.Label}' belong to neither side, and are skipped.");
            AddStrays(rows);
            return false;
        }

        if (set.Groups!.HasRoomFor(side))
        {
            return true;
        }

        set.Log.WarnSometimes("candidates", () => $"'{by.Label}' has more than {GroupSet.MostCandidates} candidates. The rows of further "
            + "ones are refused and counted, and no verdict is acceptable. Check that it is what tells the sides apart.");
        set.CountRefused(rows);
        Lost.Add(rows, areRefused: true);
        return false;
    }

    private Series Checked(Series series)
    {
        if (set.Groups is not null && series is { Received: 0, Decisions.Member: null }
            && KeyLabels.Problem(series.Key, set.Options) is { } problem)
        {
            ReportMissingLabel(problem);
        }

        return series;
    }

    /// <summary>
    /// Sides and runs are told apart by a label. If the very first key lacks it, the options do not fit the input. A later one
    /// must not end a monitor that works.
    /// </summary>
    private void ReportMissingLabel(string problem)
    {
        if (set.Count == 1 && !MayLackLabels)
        {
            throw new ArgumentException(problem);
        }

        set.Log.WarnSometimes("labels", () => $"{problem} That series gets results of its own, and is not compared or combined.");
    }

    private void JoinGroup(Series series)
    {
        if (KeysAreSides)
        {
            series.Decisions!.JoinAsSide();
        }
        else if (series.Labels.Count == 0 && KeyLabels.In(series.Key) is { } labels)
        {
            set.Get(series.Key, labels);
        }
    }
}
