using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Watches the values go by for signs that they are not what they are taken for.</summary>
internal sealed class ValueDoubts(ReadOptions options, Notices notices)
{
    private readonly LastValueDoubt _total = new();
    private readonly MarkerDoubt? _marker = options.Minus is null ? new() : null;
    private SortedDoubt? _sorted = options.RowOrder == RowOrder.Auto ? new() : null;

    public void Add(MeasurementBatch batch, Columns columns, bool isLive)
    {
        _total.Add(batch.Values);
        _marker?.Add(batch.Values);

        // Values may well rise as time passes.
        _sorted = columns.IsInTimeOrder ? null : _sorted;
        _sorted?.Add(batch.Values, batch.RowKeys);
        if (isLive)
        {
            _marker?.Check(notices);
        }
    }

    /// <summary>Warns of what the whole input has shown.</summary>
    public void Check()
    {
        _total.Check(notices);
        _marker?.Check(notices);
        _sorted?.Check(notices);
    }
}
