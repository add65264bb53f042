namespace Regen.Cli.Web.Markup;

/// <summary>The files of Web/Assets, which are compiled into the program.</summary>
internal static class Assets
{
    public static string Read(string name)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream($"Regen.Cli.Web.Assets.{name}")
            ?? throw new InvalidOperationException($"The program was built without {name}.");
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
