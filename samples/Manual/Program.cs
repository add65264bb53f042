using System.Reflection;

// Runs the code of the manual: every class here with a Run method, or those named as arguments.
foreach (Type topic in Assembly.GetExecutingAssembly().GetTypes().OrderBy(type => type.Name))
{
    if (topic.GetMethod("Run", BindingFlags.Public | BindingFlags.Static) is { } run && (args.Length == 0 || args.Contains(topic.Name)))
    {
        Console.WriteLine($"== {topic.Name}");
        await (run.Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null) as Task ?? Task.CompletedTask);
    }
}
