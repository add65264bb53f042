using System.Reflection;

namespace Regen.Measuring;

/// <summary>Marks a static method without arguments as something that the program runs by name.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RunAttribute(string name, string description) : Attribute
{
    public string Name => name;

    public string Description => description;
}

internal static class Menu
{
    /// <summary>Runs the named entries, or with <c>all</c> every one; otherwise lists them.</summary>
    public static int Run(string[] names)
    {
        var entries = (
            from type in Assembly.GetExecutingAssembly().GetTypes()
            from method in type.GetMethods(BindingFlags.Static | BindingFlags.Public)
            from run in method.GetCustomAttributes<RunAttribute>()
            orderby run.Name
            select (run.Name, run.Description, Method: method)).ToList();
        names = names is ["all"] ? [.. entries.Select(entry => entry.Name)] : names;
        if (names.Length == 0 || names.Except(entries.Select(entry => entry.Name)).Any())
        {
            Console.Error.WriteLine("Name what to run, or all:");
            entries.ForEach(entry => Console.Error.WriteLine($"  {entry.Name,-14}{entry.Description}"));
            return 2;
        }

        foreach (var entry in names.Select(name => entries.Find(entry => entry.Name == name)))
        {
            Console.WriteLine($"## {entry.Description}\n");
            (entry.Method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null) as Task)?.GetAwaiter().GetResult();
            Console.WriteLine();
        }

        return 0;
    }
}
