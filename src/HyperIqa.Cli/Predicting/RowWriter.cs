using System.Text;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using static System.FormattableString;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// Writes each row whole as it comes, so that a reader sees it at once and a kill cuts one row at most.
/// </summary>
/// <param name="started">Whether the stream already holds the header and at least one row.</param>
/// <param name="deviations">Whether a table or CSV has a column for them.</param>
internal sealed class RowWriter(Stream stream, OutputFormat format, bool started = false, bool deviations = false)
{
    public const string CsvHeader = "path,score,error", CsvDeviationHeader = CsvHeader + ",deviation";
    public const string TableHeader = "   score  path", TableDeviationHeader = "   score  deviation  path";

    private bool started = started;

    private string Header => format switch
    {
        OutputFormat.Table => (deviations ? TableDeviationHeader : TableHeader) + "\n",
        OutputFormat.Csv => (deviations ? CsvDeviationHeader : CsvHeader) + "\n",
        OutputFormat.Json => "[",
        _ => "",
    };

    public void Write(Prediction row)
    {
        Send((!started ? Header : format == OutputFormat.Json ? "," : "") + Line(row));
        started = true;
    }

    public void End() => Send((started ? "" : Header) + (format == OutputFormat.Json ? "\n]\n" : ""));

    // The score comes first in a table, since the longest path is not known yet.
    private string Line(Prediction row) => format switch
    {
        OutputFormat.Table when row.Error is null =>
            Invariant($"{row.Score,8:0.0000}  {Deviation(row)}{Messages.Printable(row.Path)}\n"),
        OutputFormat.Table =>
            $"   error  {Deviation(row)}{Messages.Printable(row.Path)}\t{Messages.Printable(row.Error)}\n",
        OutputFormat.Csv => Invariant(
            $"{Table.CsvText(row.Path)},{row.Score:0.######},{Table.CsvText(row.Error ?? "")}{Deviation(row)}\n"),
        OutputFormat.Json => $"\n  {Json(row)}",
        _ => $"{Json(row)}\n",
    };

    private string Deviation(Prediction row) =>
        !deviations ? ""
        : format == OutputFormat.Csv ? Invariant($",{row.Deviation:0.######}")
        : Invariant($"{row.Deviation,9:0.0000}  ");

    private static string Json(Prediction row) => Table.Json(row switch
    {
        { Error: not null } => new JsonObject { ["path"] = row.Path, ["error"] = row.Error },
        { Deviation: null } => new JsonObject { ["path"] = row.Path, ["score"] = row.Score },
        _ => new JsonObject { ["path"] = row.Path, ["score"] = row.Score, ["deviation"] = row.Deviation },
    });

    private void Send(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
