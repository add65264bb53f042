namespace Regen.Connectors;

/// <summary>The column that plays each part, or -1.</summary>
/// <param name="All">
/// Value, first key, time, time of day, state, unit, what is taken from the value, side and run; then the column of each
/// condition on the rows and of each on the errors; the weight's, if one is named; then the other keys.
/// </param>
/// <param name="Options">What was asked for, which says how many there are of each.</param>
/// <param name="Order">How the rows stand in the input.</param>
internal readonly record struct Columns(int[] All, ReadOptions Options, InputOrder Order = InputOrder.OldestFirst)
{
    private const int FirstCondition = 9;

    public int Value { get => All[0]; set => All[0] = value; }

    public int Key => All[1];

    public int Time { get => All[2]; set => All[2] = value; }

    /// <summary>The time of day, where the time column holds only the date.</summary>
    public int Clock { get => All[3]; set => All[3] = value; }

    public int State => All[4];

    /// <summary>The value's unit, where that has a column of its own and varies.</summary>
    public int Unit { get => All[5]; set => All[5] = value; }

    public int Minus => All[6];

    public int By => All[7];

    public int Run => All[8];

    /// <summary>Whether the first rows were seen to have times that run one way. It is not saved.</summary>
    public bool IsInTimeOrder { get; init; }

    public int[] Conditions => All[FirstCondition..FirstError];

    public int[] Errors => All[FirstError..AfterErrors];

    public int Weight => Options.Weight is null ? -1 : All[AfterErrors];

    /// <summary>Whether there is a place for all that the options name, and for no more.</summary>
    public bool IsComplete => All.Length == SecondKey + Math.Max(0, Options.AllKeys.Count - 1);

    public int[] Keys => Key < 0 ? [] : [Key, .. All.AsSpan(SecondKey)];

    /// <summary>The columns that keep rows apart: the keys, then the side and the run if they are read.</summary>
    public int[] Sorting => Array.FindAll<int>([.. Keys, By, Run], column => column >= 0);

    private int FirstError => FirstCondition + Options.Where.Count;

    private int AfterErrors => FirstError + Options.Errors.Count;

    private int SecondKey => AfterErrors + (Options.Weight is null ? 0 : 1);

    /// <summary>Finds the columns that the options name.</summary>
    public static Columns Named(ReadOptions options, Format format, Func<string?, string, int> find)
    {
        var (keys, defaultKey) = (options.AllKeys, format.DefaultKey);
        List<int> all =
        [
            find(options.Value, "ReadOptions.Value"), keys.Count == 0 ? defaultKey : find(keys[0], "ReadOptions.Key"),
            find(options.Time, "ReadOptions.Time"), -1, find(options.CutOn, "ReadOptions.CutOn"), -1,
            find(options.Minus, "ReadOptions.Minus"), find(options.By, "MonitorOptions.By"), find(options.RunColumn, "MonitorOptions.Run"),
        ];
        foreach (var condition in options.Where)
        {
            all.Add(find(CellCondition.Parse(condition, format.Names).Name, "ReadOptions.Where"));
        }

        foreach (var condition in options.Errors)
        {
            all.Add(find(CellCondition.Parse(condition, format.Names).Name, "ReadOptions.Errors"));
        }

        if (options.Weight is not null)
        {
            all.Add(find(options.Weight, "ReadOptions.Weight"));
        }

        for (var i = 1; i < keys.Count; i++)
        {
            all.Add(find(keys[i], "ReadOptions.Key"));
        }

        return new Columns([.. all], options);
    }
}
