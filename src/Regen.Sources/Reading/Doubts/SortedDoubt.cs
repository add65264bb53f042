using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>
/// Notices rows that are sorted by value, throughout or within each key, and so are not in the order in which they were measured.
/// </summary>
internal sealed class SortedDoubt
{
    /// <summary>So many steps one way, and none the other, do not come by chance.</summary>
    private const int FewestSteps = 20;

    private double _last = double.NaN;
    private double _firstStep;
    private long _unevenLead;
    private RowKey? _key;
    private (long Up, long Down) _all;
    private (long Up, long Down) _withinKeys;

    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<RowKey> keys)
    {
        for (var i = 0; i < values.Length && (_withinKeys.Up == 0 || _withinKeys.Down == 0) && !IsInterleaved; i++)
        {
            if (double.IsNaN(values[i]))
            {
                continue;
            }

            var (key, step) = (keys.IsEmpty ? null : keys[i], values[i] - _last);
            var (up, down) = (step > 0 ? 1 : 0, step < 0 ? 1 : 0);
            _all = (_all.Up + up, _all.Down + down);
            if (key == _key && up + down > 0)
            {
                _withinKeys = (_withinKeys.Up + up, _withinKeys.Down + down);
            }

            _unevenLead += step != 0 && Math.Abs(step - _firstStep) <= 1e-6 * Math.Abs(step) ? -1 : 1;
            (_last, _key, _firstStep) = (values[i], key, _firstStep == 0 && up + down > 0 ? step : _firstStep);
        }
    }

    /// <summary>
    /// Warns, at the end of the input, if that is how it was. Values in mostly even steps were counted out, and not measured.
    /// </summary>
    public void Check(Notices notices)
    {
        static bool IsOneWay((long Up, long Down) steps) => steps is (0, >= FewestSteps) or ( >= FewestSteps, 0);

        if (_unevenLead > 0 && !IsInterleaved && (IsOneWay(_all) || IsOneWay(_withinKeys)))
        {
            notices.Once(
                "sorted",
                "The rows are sorted by value, or the column is a running total, so no interval can be trusted. Put them in the order "
                + "in which they were measured; ReadOptions.RowOrder = oldest-first says that they are.");
        }
    }

    /// <summary>Whether the values go both ways far more often than the keys of a sorted file change.</summary>
    private bool IsInterleaved => Math.Min(_all.Up, _all.Down) > 1000 + _withinKeys.Up + _withinKeys.Down;
}
