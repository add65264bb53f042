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
        long usable = 0, refused = 0;
        for (int i = 0; i < count;)
        {
            if (SeriesOf(sets, i) is { } series)
            {
                long before = series.Estimator.Seen;
                i += AddRun(series, i);
                usable += series.Estimator.Seen - before;
            }
            else
            {
                (i, refused) = (i + 1, refused + 1);
            }
        }

        sets.Usual.Health.Observations.Add(usable);
        sets.Usual.Health.Skipped.Add(count - refused - usable);
        Array.Clear(_keys, 0, count);
        if (_hasDetails)
        {
            Array.Clear(_details!, 0, count);
        }

        (_count, _hasDetails, GapsBefore) = (0, false, null);
        return count;
    }

    private Series? SeriesOf(PipelineSets sets, int index)
    {
        string key = _keys[index].Text;
        SeriesSet set = sets.Of(key);
        Series? series = set.Get(key);
        return series is { Labels.Count: 0 } && _hasDetails && _details![index].Origin?.Source is { } source
            && key.Length > source.SeriesName.Length
            ? set.Get(key, SeriesKey.Labels(source, key))
            : series;
    }

    private bool IsDetailed(int index) => _hasDetails && _details![index].IsSet;

    private int AddRun(Series series, int start)
    {
        if (IsDetailed(start))
        {
            series.Unit = _details![start].Origin?.Unit ?? series.Unit;
            series.Add(_details[start].Observation);
            return 1;
        }

        int end = start + 1;
        while (end < _count && ReferenceEquals(_keys[end].Text, _keys[start].Text) && !IsDetailed(end))
        {
            end++;
        }

        if (end == start + 1)
        {
            series.Add(_values[start]);
        }
        else
        {
            series.Add(_values.AsSpan(start..end));
        }

        return end - start;
    }

    // A struct, because each store into a string[] pays for a check of the array's type.
    private readonly record struct Key(string Text);

    private readonly record struct Detail(Observation Observation, Origin? Origin, bool IsSet);
}
