namespace Regen.Cli.Output;

/// <summary>The values of <c>--format</c>.</summary>
internal enum ResultFormat
{
    Table,
    Json,
    Csv,
    Markdown,
    Events,
}
