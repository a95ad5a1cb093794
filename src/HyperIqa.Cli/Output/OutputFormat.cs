namespace HyperIqa.Cli.Output;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
    Jsonl,
}
