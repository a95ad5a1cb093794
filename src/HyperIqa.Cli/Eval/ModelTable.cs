using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Eval;

/// <summary>An evaluation's table: a row for each model, columns for each data set, and the paired tests.</summary>
/// <param name="cells">A model's result on a data set, under the model's name. Some may be missing.</param>
/// <param name="tests">All are against one baseline.</param>
internal sealed class ModelTable(
    IReadOnlyList<string> models, IReadOnlyList<ReportedRun> cells, IReadOnlyList<RunComparison> tests)
{
    /// <summary>Why cells or tests are missing.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public void Write(TextWriter output, ResultFormat format)
    {
        switch (format)
        {
            case ResultFormat.Json:
                Table.Write(output, OutputFormat.Json, new JsonObject
                {
                    ["results"] = new JsonArray([.. cells.Select(Json)]),
                    ["warnings"] = new JsonArray([.. Warnings.Select(warning => JsonValue.Create(warning))]),
                });
                break;
            case ResultFormat.Jsonl:
                Table.Write(output, OutputFormat.Jsonl, [.. cells.Select(Json)]);
                break;
            case ResultFormat.Csv:
                Table.Write(output, OutputFormat.Csv, [.. cells.SelectMany(CsvRows)]);
                break;
            default:
                output.Write(MarkupTable.Render(format, FigureTable(), TestTable()));
                break;
        }
    }

    private static string Marks(Result result) =>
        (result.TrainedOnImages ? ResultCells.TrainedMark : "") + (result.IsPartial ? ResultCells.PartialMark : "");

    private static string Subtitle(ReportedRun cell) => cell.Result is { Splits: [], Test: var test }
        ? Wording.Count(test.Images.Count + test.Unscored, test.Subset is null ? "image" : $"{test.Subset} image")
        : $"median of {cell.TestedOn}";

    private static string Verdict(RunComparison test) => test.Corrected.Test switch
    {
        { IsSignificant: false } => "undecided",
        { Difference: > 0 } => "better",
        _ => "worse",
    };

    /// <summary>One data set leaves room for all four statistics and their intervals.</summary>
    private MarkupTable FigureTable()
    {
        var sets = cells.GroupBy(cell => cell.SetTitle).ToList();
        var header = sets.Count == 1 ? ResultCells.FullHeader : ResultCells.BriefHeader;
        var rows = models.Select(model => sets.SelectMany(set => Cells(set, model)).Prepend(model).ToArray());
        return new MarkupTable(["Model", .. sets.SelectMany(_ => header)], TextColumns: 1, [.. rows])
        {
            Groups = [.. sets.Select(set => set.First())
                .Select(cell => new ColumnGroup(cell.Result!.Test.Dataset, Subtitle(cell), header.Count))],
            Notes = [.. Notes()],
        };

        IEnumerable<string> Cells(IEnumerable<ReportedRun> set, string model)
        {
            if (set.FirstOrDefault(cell => cell.Name == model)?.Result is not { } result)
                return header.Select(_ => "");
            var figures = sets.Count == 1 ? ResultCells.Full(result.All) : ResultCells.Brief(result.All);
            return figures.Select(figure => figure + Marks(result));
        }
    }

    private IEnumerable<string> Notes()
    {
        if (cells.Any(cell => cell.Result!.All.SrccSpread is not null))
            yield return "Each figure is the median over the splits, ± the standard deviation.";
        if (cells.Any(cell => cell.Result!.TrainedOnImages))
            yield return ResultCells.TrainedNote;
        if (cells.Any(cell => cell.Result!.IsPartial))
            yield return ResultCells.PartialNote;
    }

    private MarkupTable TestTable()
    {
        string[] header =
        [
            "Data set", "Model", $"Against {(tests is [var first, ..] ? first.Comparison.Rival : "")}",
            "SRCC difference", tests.Count > 1 ? "Holm's p" : "p",
        ];
        var correction = tests.Count > 1 ? $" Only p is corrected, for {tests.Count} tests." : "";
        List<string> notes = [$"Brackets hold 95% intervals.{correction}", .. RunComparison.Scopes(tests)];
        if (tests.Any(HasTrainedSide))
            notes.Add($"{ResultCells.TrainedMark} One of the two trained on some of these images.");
        return new MarkupTable(header, TextColumns: 3, [.. tests.Select(Cells)]) { Notes = notes };

        string[] Cells(RunComparison test) =>
        [
            test.SetTitle, test.Run, Verdict(test) + (HasTrainedSide(test) ? ResultCells.TrainedMark : ""),
            ResultCells.Difference(test.Comparison.Test), ResultCells.P(test.HolmP),
        ];
    }

    private bool HasTrainedSide(RunComparison test) => cells.Any(cell =>
        cell.SetTitle == test.SetTitle && (cell.Name == test.Run || cell.Name == test.Comparison.Rival)
        && cell.Result!.TrainedOnImages);

    private JsonObject? ComparisonJson(ReportedRun cell)
    {
        if (tests.FirstOrDefault(test => test.Run == cell.Name && test.SetTitle == cell.SetTitle) is not { } found)
            return null;
        var json = found.Comparison.ToJson();
        json["p_adjusted"] = found.HolmP;
        return json;
    }

    private JsonObject Json(ReportedRun cell)
    {
        var json = cell.Result!.ToJson();
        json.Insert(0, "model", cell.Name);
        json["trained_on_images"] = cell.Result.TrainedOnImages;
        if (ComparisonJson(cell) is { } comparison)
            json["comparison"] = comparison;
        return json;
    }

    /// <summary>A row for all the images, which has the paired test, and one for each type.</summary>
    private IEnumerable<JsonObject> CsvRows(ReportedRun cell)
    {
        var result = cell.Result!;
        var all = Row("all", result.All);
        all["unscored"] = result.Test.Unscored;
        all.With(ComparisonJson(cell), result.Test.Exploration?.ToJson(), result.MeasuresJson());
        return result.Types.Select(each => Row($"type {each.Type}", each.Figures)).Prepend(all);

        JsonObject Row(string part, Figures figures) => figures.AddTo(new JsonObject
        {
            ["model"] = cell.Name,
            ["dataset"] = result.Test.Dataset,
            ["subset"] = result.Test.Subset,
            ["trained_on_images"] = result.TrainedOnImages,
            ["part"] = part,
        });
    }
}
