using System.Reflection;

namespace Regen.AspNetCore.Markup;

/// <summary>The pages, scripts and style sheets that are compiled into an assembly: by default, this one.</summary>
internal static class Assets
{
    public static string Read(string name, Assembly? assembly = null)
    {
        using var stream = (assembly ?? typeof(Assets).Assembly).GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"The program was built without {name}.");
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
