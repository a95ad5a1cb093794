using System.Text.Json;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Reads back what any release of <c>biqa predict</c> wrote, also after a spreadsheet has saved it.</summary>
internal static class ScoreFile
{
    private const int MaxBytes = 1 << 30;

    private static readonly char[] BetweenFaults = [.. " \u00A0,;[]\"\r\n\t"];

    private static readonly HashSet<string> OwnColumns =
    [
        "path", "score", "error", "error_kind", "deviation", "faults", "width", "height", "strengths", "frames",
        "frame", "warnings", "duplicate_of", "passed", "reasons", .. FaultNames.All,
    ];

    /// <param name="refusal">Adds the next step to the reader's message, if the file is refused.</param>
    /// <param name="mayBeUnfinished">Up to biqa 0.3, a kill could leave part of a last row, which is dropped.</param>
    public static ScoreTable Read(string path, Func<string, string> refusal, bool mayBeUnfinished = false)
    {
        if (!File.Exists(path))
            throw new BiqaException($"{path}: there is no such file. Check the path.");
        if (new FileInfo(path).Length > MaxBytes)
            throw new BiqaException($"{path} is over 1 GB, the limit for a score file. Split the run with --shard.");
        var bytes = File.ReadAllBytes(path);
        try
        {
            return Parse(bytes);
        }
        catch (BiqaException error)
        {
            throw new BiqaException(refusal(error.Message), error);
        }

        ScoreTable Parse(byte[] text)
        {
            try
            {
                return ScoreTable.OfPredictions(text, path);
            }
            catch (BiqaException) when (mayBeUnfinished && text.AsSpan().LastIndexOf("\n"u8) is > 0 and var end
                && end < text.Length - 1)
            {
                return ScoreTable.OfPredictions([.. text[..(end + 1)], .. text[0] == '[' ? "]"u8 : []], path);
            }
        }
    }

    /// <summary>Whether writing the file again would lose nothing that a person or another tool put in it.</summary>
    public static bool IsOurs(ScoreTable table)
    {
        var recorded = ScoreRecord.ReadSettings(table.Path);
        bool IsOwn(string heading, int column) => heading == ""
            ? table.Rows.All(row => row.Cells[column].IsEmpty)
            : OwnColumns.Contains(heading.ToLowerInvariant()) || recorded.Exists(model => model.Column == heading)
                || (recorded.Count == 0 && IsOtherScore(heading));

        // Our JSON may have only a path and a score, as ratings do. But people do not rate to six decimals.
        var scores = table.Rows.Select(row => row.Score).OfType<double>().ToList();
        var isOurJson = table.Rows.All(row => row.Cells.Cells.Any(cell => cell.Number is not null))
            && (recorded.Count > 0 || (scores.TrueForAll(score => Prediction.Round(score) == score)
                && scores.Exists(score => Math.Round(score, 4) != score)));
        var hasErrors = table.Headings.Contains("error", StringComparer.OrdinalIgnoreCase);
        return table.Headings.Select(IsOwn).All(isOwn => isOwn) && (table.Rows.Count == 0 || hasErrors || isOurJson);
    }

    /// <summary>The rows of a table, each with what the record beside it adds to the same score.</summary>
    public static List<Prediction> Rows(ScoreTable table)
    {
        var recorded = ScoreRecord.ReadRows(ScoreRecord.Lines(ScoreRecord.Beside(table.Path)))
            .ToLookup(row => ImageKey.Of(row.Path));
        var columns = table.Headings.Select(heading => heading.ToLowerInvariant()).Index()
            .DistinctBy(column => column.Item).ToList();
        return [.. table.Rows.Select(each =>
        {
            var cells = columns.ToDictionary(column => column.Item, column => each.Cells[column.Index]);
            cells.TryAdd("path", new Cell(each.Name));
            var row = ToRow(cells, each.Score);

            // A table or a spreadsheet keeps fewer digits than the record.
            var same = recorded[ImageKey.Of(row.Path)].FirstOrDefault(known => Enumerable.Range(0, 7).Any(
                decimals => Math.Round(known.Score!.Value, decimals, MidpointRounding.AwayFromZero) == row.Score));
            return same is null
                ? row
                : row with { Size = same.Size, Warnings = same.Warnings, Frames = same.Frames, Frame = same.Frame };
        })];
    }

    /// <param name="cells">A row's cells by their headings, or the values of its JSON by their keys.</param>
    public static Prediction ToRow(Dictionary<string, Cell> cells, double? score)
    {
        string? Text(string name) => cells.TryGetValue(name, out var cell) ? cell.Original ?? cell.Text : null;
        double? Number(string name) => cells.TryGetValue(name, out var cell) ? NumberColumn.Parse(cell) : null;
        JsonElement? Json(string name, JsonValueKind kind) =>
            Text(name) is [_, ..] text && TryParse(text) is { } json && json.ValueKind == kind ? json : null;

        var path = Text("path") is ['\'', '=' or '+' or '-' or '@' or '\t' or '\n', ..] guarded
            ? guarded[1..]
            : Text("path")!;
        if (score is null)
        {
            ErrorKind? kind = Enum.TryParse(Text("error_kind"), out ErrorKind named) ? named : null;
            return new Prediction(path, null, Text("error")) { ErrorKind = kind };
        }
        if (Json("strengths", JsonValueKind.Object) is { } strengths)
        {
            foreach (var member in strengths.EnumerateObject())
                cells.TryAdd(member.Name, JsonSheet.ToCell(member.Value));
        }
        var row = new Prediction(path, score, Deviation: Number("deviation"))
        {
            OtherScores = cells.Keys.Where(IsOtherScore).ToDictionary(name => name, Number),
            Size = (Number("width"), Number("height")) is ( >= 1 and var width, >= 1 and var height)
                ? ((int)width, (int)height)
                : null,
            Strengths = FaultNames.All.Where(fault => Number(fault) is not null)
                .ToDictionary(fault => fault, fault => Number(fault)!.Value),
            Warnings = [.. Json("warnings", JsonValueKind.Array)?.EnumerateArray().Select(each => $"{each}") ?? []],
            Frames = (int)(Number("frames") ?? 1),
            Frame = (int)(Number("frame") ?? 1),
            Hash = Text("sha256"),
            Map = Text("map"),
        };

        // Among explained rows, one that is not has no size.
        var faults = Text("faults")?.ToLowerInvariant().Split(BetweenFaults, StringSplitOptions.RemoveEmptyEntries);
        return faults is null || (row.Size is null && cells.ContainsKey("width")) ? row : row with { Faults = faults };
    }

    /// <returns>Null unless the text is whole JSON.</returns>
    public static JsonElement? TryParse(string text)
    {
        try
        {
            return JsonElement.Parse(text);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static bool IsOtherScore(string column) =>
        column.StartsWith(RowLayout.OtherScorePrefix, StringComparison.Ordinal);
}
