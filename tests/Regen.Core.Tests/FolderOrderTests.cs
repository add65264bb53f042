using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Regen.Tests;

public class FolderOrderTests
{
    /// <summary>
    /// Core's folders, in the order of an observation's way. Each may use only those before it. "" is the project's root.
    /// </summary>
    private static readonly string[] Order =
    [
        "Basics",
        "Text",
        "Conditions",
        "State",
        "Options",
        "Migration",
        "Input",
        "Cuts",
        "Warmups",
        "Changes",
        "Blocks",
        "Reductions",
        "Histograms",
        "Tracks",
        "Resampling",
        "Results",
        "Stages",
        "Signals",
        "Unusual",
        "",
        "Models",
        "Decisions",
    ];

    [Fact]
    public void Core_EachFolder_UsesOnlyThoseBeforeIt()
    {
        string root = Path.Combine(AppContext.BaseDirectory, "core");
        SyntaxTree[] files = [.. File.ReadLines(Path.Combine(root, "files.txt"))
            .Select(file => Parse(file, File.ReadAllText(Path.Combine(root, file))))];

        Assert.Equal(Order.Order(), files.Select(FolderOf).Distinct().Order());
        Assert.Equal("", string.Join('\n', UsesOfLaterFolders(files)));
    }

    [Fact]
    public void UseOfALaterFolder_IsFound_ButNotAMemberOfTheSameName()
    {
        SyntaxTree[] files =
        [
            Parse("Cuts/A.cs", "class A { int Size = Late.Limit; }"),
            Parse("Cuts/B.cs", "class B { int Late; int Twice() => 2 * Late; }"),
            Parse("Results/Late.cs", "class Late { public const int Limit = 1; A Earlier; }"),
        ];

        Assert.Equal(["Cuts/A.cs uses Results/Late.cs"], UsesOfLaterFolders(files));
    }

    private static SyntaxTree Parse(string path, string text) => CSharpSyntaxTree.ParseText(text, path: path.Replace('\\', '/'));

    private static string FolderOf(SyntaxTree file) => file.FilePath.Split('/') is [var folder, _, ..] ? folder : "";

    private static int RankOf(SyntaxTree file) => Array.IndexOf(Order, FolderOf(file));

    private static IEnumerable<string> UsesOfLaterFolders(SyntaxTree[] files)
    {
        var compilation = CSharpCompilation.Create("core", files, [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)]);
        ILookup<string, int> ranksByName = files
            .SelectMany(file => file.GetRoot().DescendantNodes().OfType<BaseTypeDeclarationSyntax>())
            .ToLookup(type => type.Identifier.Text, type => RankOf(type.SyntaxTree));

        // Binding is slow, so only names that could be a later folder's type are bound.
        return (from file in files
                from name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                where ranksByName[name.Identifier.Text].Any(rank => rank > RankOf(file))
                let type = compilation.GetSemanticModel(file).GetSymbolInfo(name).Symbol as INamedTypeSymbol
                let home = type?.Locations.FirstOrDefault()?.SourceTree
                where home is not null && RankOf(home) > RankOf(file)
                select $"{file.FilePath} uses {home.FilePath}").Distinct();
    }
}
