using System.Globalization;
using System.IO.Compression;

namespace Regen.Studies.Traces;

/// <summary>
/// Reads real series: CSV files, gzipped or not, with a header and the columns <c>series,value</c> in order of measurement.
/// </summary>
internal static class TraceFolder
{
    /// <summary>Each file's name and series.</summary>
    public static List<(string Name, double[][] Series)> Read(string folder)
    {
        List<(string, double[][])> files =
        [
            .. Directory.GetFiles(folder)
                .Where(path => path.EndsWith(".csv", StringComparison.Ordinal) || path.EndsWith(".csv.gz", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .Select(path => (Path.GetFileName(path).Split('.')[0], SeriesIn(path))),
        ];
        return files.Count > 0 ? files : throw new FileNotFoundException($"{folder} holds no .csv or .csv.gz file.");
    }

    private static double[][] SeriesIn(string path)
    {
        using Stream file = File.OpenRead(path);
        bool isZipped = path.EndsWith(".gz", StringComparison.Ordinal);
        using var text = new StreamReader(isZipped ? new GZipStream(file, CompressionMode.Decompress) : file);
        return [.. text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Skip(1)
            .Select(row => row.Split(',') is [var key, var cell] && double.TryParse(cell, CultureInfo.InvariantCulture, out double value)
                ? (Key: key, Value: value)
                : throw new InvalidDataException($"{path}: '{row}' is not a series' name and a number."))
            .GroupBy(row => row.Key, row => row.Value)
            .Select(series => series.ToArray())];
    }
}
