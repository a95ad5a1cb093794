namespace HyperIqa.Cli.Output;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
    Jsonl,
}

/// <summary>The formats of figures that may go in a paper.</summary>
internal enum ResultFormat
{
    Table = OutputFormat.Table,
    Csv = OutputFormat.Csv,
    Json = OutputFormat.Json,
    Jsonl = OutputFormat.Jsonl,
    Markdown,
    Latex,
}
