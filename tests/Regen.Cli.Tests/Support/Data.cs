using System.Globalization;
using System.Text.Json;
using Regen.Models;

namespace Regen.Cli.Tests;

/// <summary>Inputs for the tool, and short ways to read its JSON.</summary>
internal static class Data
{
    /// <summary>Waiting times of an M/M/1 queue at load 0.5, whose true mean is 1.</summary>
    public static double[] Waits(int count, long seed = 1) => Model.MM1(0.5).Values(count, seed);

    /// <summary>A line for each item, in the invariant culture.</summary>
    public static string Rows<T>(IEnumerable<T> items, Func<T, int, FormattableString> row) =>
        string.Concat(items.Select((item, index) => row(item, index).ToString(CultureInfo.InvariantCulture) + "\n"));

    /// <summary>One column named <c>value</c>.</summary>
    public static string Column(IEnumerable<double> values) => "value\n" + Rows(values, (value, _) => $"{value}");

    public static double Number(this JsonElement result, string field) => result.GetProperty(field).GetDouble();

    public static string Text(this JsonElement result, string field) => result.GetProperty(field).GetString();
}
