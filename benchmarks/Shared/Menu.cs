using System.Reflection;

namespace Regen.Measuring;

/// <summary>Marks a static method as something that the program runs by name. It may take one argument: a folder.</summary>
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
        string? folder = names is [.., "--folder", var named] ? named : null;
        names = folder is null ? names : names[..^2];
        var runnable = entries.Where(entry => folder is not null || !TakesFolder(entry.Method)).Select(entry => entry.Name).ToArray();
        names = names is ["all"] ? runnable : names;
        if (names.Length == 0 || names.Except(runnable).Any())
        {
            Console.Error.WriteLine("Name what to run, or all. For those that read a folder, end with --folder PATH.");
            entries.ForEach(entry => Console.Error.WriteLine($"  {entry.Name,-14}{entry.Description}"));
            return 2;
        }

        foreach (var entry in names.Select(name => entries.Find(entry => entry.Name == name)))
        {
            Console.WriteLine($"## {entry.Description}\n");
            object?[] arguments = TakesFolder(entry.Method) ? [folder] : [];
            try
            {
                (entry.Method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null) as Task)?.GetAwaiter().GetResult();
            }
            catch (Exception error) when (arguments.Length > 0 && error is IOException or InvalidDataException)
            {
                Console.Error.WriteLine(error.Message);
                return 1;
            }

            Console.WriteLine();
        }

        return 0;
    }

    private static bool TakesFolder(MethodInfo method) => method.GetParameters().Length > 0;
}
