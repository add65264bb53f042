using System.Text;

namespace Regen.Connectors;

/// <summary>Watches a column of units that did not vary in the first rows, so that values were taken as they stand.</summary>
internal sealed class SteadyUnits
{
    /// <summary>Every position stores the units, so only the first series are watched.</summary>
    private const int MostSeries = 256;

    private readonly Dictionary<string, Unit> _units = [];

    /// <summary>Refuses a row whose cell has another unit than its series has had.</summary>
    public void Check(Row row, int cell, string series)
    {
        if (Unit.Find(row[cell]) is not { IsKnown: true } unit)
        {
            return;
        }

        if (!_units.TryGetValue(series, out var earlier))
        {
            if (_units.Count < MostSeries)
            {
                _units[series] = unit;
            }
        }
        else if (!earlier.IsSameAs(unit))
        {
            throw InputException.OfRow(
                row.Line,
                $"the unit changes from {Excerpt.Of(earlier.Name)} to {Excerpt.Of(unit.Name)}, "
                + "after earlier values were taken as they stand",
                "Keep one unit with ReadOptions.Where, or write each unit beside its number, as in 950 ms.");
        }
    }

    public void Write(BinaryWriter writer) => writer.WriteList([.. _units], (KeyValuePair<string, Unit> pair) =>
    {
        writer.Write(pair.Key);
        writer.Write(pair.Value.Name);
    });

    public void Restore(BinaryReader reader)
    {
        foreach (var (series, name) in reader.ReadList(() => (reader.ReadString(), reader.ReadString())))
        {
            _units[series] = Unit.Find(Encoding.UTF8.GetBytes(name)) ?? throw new InvalidDataException();
        }
    }
}
