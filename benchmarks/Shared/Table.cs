namespace Regen.Measuring;

/// <summary>Prints Markdown tables a row at a time.</summary>
internal static class Table
{
    public static void Header(params string[] columns)
    {
        Row(columns);
        Console.WriteLine("|" + string.Concat(columns.Select(_ => "---|")));
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
