namespace Regen.Streaming;

/// <summary>A reusable run of keyed observations on its way from producers to a <see cref="SeriesSet"/>.</summary>
internal sealed class ObservationBatch(int capacity)
{
    private readonly Key[] _keys = new Key[capacity];
    private readonly double[] _values = new double[capacity];

    // Only for entries that are more than a value, so that bare values stay small and can be added as spans.
    private Detail[]? _details;
    private bool _hasDetails;
    private int _count;

    public bool IsFull => _count == _values.Length;

    /// <summary>The series that lost observations just before this batch.</summary>
    public Gaps? GapsBefore { get; set; }

    public void Append(string key, double value)
    {
        _keys[_count] = new Key(key);
        _values[_count++] = value;
    }

    /// <summary>Appends as many values as fit, and says how many.</summary>
    public int Append(string key, ReadOnlySpan<double> values)
    {
        int count = Math.Min(values.Length, _values.Length - _count);
        _keys.AsSpan(_count, count).Fill(new Key(key));
        values[..count].CopyTo(_values.AsSpan(_count));
        _count += count;
        return count;
    }

    public void Append(string key, in Observation observation, Origin? origin)
    {
        _details ??= new Detail[_values.Length];
        _details[_count] = new Detail(observation, origin, IsSet: true);
        _hasDetails = true;
        _keys[_count++] = new Key(key);
    }

    /// <summary>Adds the entries to their series, empties the batch, and says how many there were.</summary>
    public int MoveTo(PipelineSets sets)
    {
        GapsBefore?.Apply(sets);
        int count = _count;
        for (int i = 0; i < count;)
        {
            i += IsDetailed(i) ? AddDetailed(sets, i) : AddValues(sets, i);
        }

        Array.Clear(_keys, 0, count);
        if (_hasDetails)
        {
            Array.Clear(_details!, 0, count);
        }

        (_count, _hasDetails, GapsBefore) = (0, false, null);
        return count;
    }

    private bool IsDetailed(int index) => _hasDetails && _details![index].IsSet;

    private int AddDetailed(PipelineSets sets, int index)
    {
        string key = _keys[index].Text;
        SeriesSet set = sets.Of(key);
        Origin? origin = _details![index].Origin;
        set.Ingest.MayLackLabels |= origin is not null;
        Series? series = origin is not null && key.Length > origin.Source.SeriesName.Length && set.Find(key) is not { Labels.Count: > 0 }
            ? set.Ingest.Find(new RowKey(key, SeriesKey.Labels(origin.Source, key)))
            : set.Ingest.Find(key);
        if (series is not null)
        {
            series.Unit = origin?.Unit ?? series.Unit;
            set.Ingest.Add(series, _details[index].Observation);
        }

        return 1;
    }

    /// <summary>Adds a run of bare values that have the same key, and says how long it is.</summary>
    private int AddValues(PipelineSets sets, int start)
    {
        int end = start + 1;
        while (end < _count && ReferenceEquals(_keys[end].Text, _keys[start].Text) && !IsDetailed(end))
        {
            end++;
        }

        Ingest ingest = sets.Of(_keys[start].Text).Ingest;
        if (ingest.Find(_keys[start].Text, end - start) is not { } series)
        {
            return end - start;
        }

        if (end == start + 1)
        {
            ingest.Add(series, _values[start]);
        }
        else
        {
            ingest.Add(series, _values.AsSpan(start..end));
        }

        return end - start;
    }

    // A struct, because each store into a string[] pays for a check of the array's type.
    private readonly record struct Key(string Text);

    private readonly record struct Detail(Observation Observation, Origin? Origin, bool IsSet);
}
