using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>
/// The hidden file beside a score file, in JSON Lines. It has a line of settings for each model, and then each scored
/// row with the hash of its image and a digest of those settings. So a row's line is true wherever it is found.
/// </summary>
internal static class ScoreRecord
{
    public const string Ending = ".biqa";

    private const int Format = 4;
    private const string RowStart = "{\"path\":";

    public static string Beside(string scoreFile)
    {
        var full = Path.GetFullPath(scoreFile);
        return Path.Join(Path.GetDirectoryName(full), $".{Path.GetFileName(full)}{Ending}");
    }

    /// <summary>Stands for all that decides a row besides its image.</summary>
    public static string Digest(IEnumerable<ScoreSettings> settings)
    {
        var text = $"{Format} {string.Join(' ', settings.Select(each => $"{each.Column} {each}"))}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..12];
    }

    public static byte[] Line(ScoreSettings settings) => Line(new JsonObject
    {
        ["format"] = Format,
        ["column"] = settings.Column,
        ["model"] = settings.Model,
        ["scoring"] = settings.Scoring,
        ["precision"] = settings.Precision,
        ["higher_is_better"] = settings.HigherIsBetter,
    });

    public static byte[] Line(Prediction row, string digest)
    {
        var json = RowJson.Of(new Verdict(row));
        json["width"] = row.Size?.Width;
        json["height"] = row.Size?.Height;
        if (row.Map is not null)
            json["map"] = row.Map;
        if (row.IsSeenAtFullSize)
            json["full_size"] = true;
        json["sha256"] = row.Hash;
        json["settings"] = digest;
        return Line(json);
    }

    /// <returns>The first model's come first. There are none for a score file without a record.</returns>
    public static List<ScoreSettings> ReadSettings(string scoreFile) =>
    [
        .. Lines(Beside(scoreFile)).TakeWhile(line => !line.StartsWith(RowStart, StringComparison.Ordinal))
            .Where(line => line.Trim() != "")
            .Select(line => Cells(line) is { } cells ? ToSettings(cells) : Migrate(line.Trim())),
    ];

    /// <summary>Passes over the lines that are not whole, as after a kill.</summary>
    /// <param name="digest">Only the rows of these settings are wanted. Null for all.</param>
    public static IEnumerable<Prediction> ReadRows(IEnumerable<string> lines, string? digest = null) =>
        from line in lines
        where line.StartsWith(RowStart, StringComparison.Ordinal) && line.Contains(digest ?? "")
        let cells = Cells(line)
        where cells?.GetValueOrDefault("score").Number is not null && cells.ContainsKey("sha256")
        select ScoreFile.ToRow(cells, cells["score"].Number) with { IsSeenAtFullSize = cells.ContainsKey("full_size") };

    /// <returns>No lines if there is no such record.</returns>
    public static IEnumerable<string> Lines(string record) => File.Exists(record) ? File.ReadLines(record) : [];

    private static byte[] Line(JsonObject json) => Encoding.UTF8.GetBytes(Table.Json(json) + "\n");

    private static Dictionary<string, Cell>? Cells(string line) =>
        ScoreFile.TryParse(line) is { ValueKind: JsonValueKind.Object } json
            ? json.EnumerateObject().DistinctBy(member => member.Name)
                .ToDictionary(member => member.Name, member => JsonSheet.ToCell(member.Value))
            : null;

    private static ScoreSettings ToSettings(Dictionary<string, Cell> cells)
    {
        string? Text(string key) => cells.GetValueOrDefault(key).Text is [_, ..] text ? text : null;
        return new ScoreSettings(Text("scoring") ?? "", Text("precision"))
        {
            Column = Text("column") ?? "",
            Model = Text("model"),
            HigherIsBetter = Text("higher_is_better") != "false",
        };
    }

    /// <summary>Up to biqa 0.3, a record was lines such as "score_a by model 1a2b at size 512, in fp32".</summary>
    private static ScoreSettings Migrate(string line)
    {
        var (column, rest) = line.Split(" by ", 2) is [var name, var after] ? (name, after) : ("score", line);
        var parts = rest.Split(", in ", 2);
        return new ScoreSettings(parts[0], parts.ElementAtOrDefault(1))
        {
            Column = column,
            HigherIsBetter = rest.Contains(NiqeDownload.File.Sha256[..12]) ? false : null,
        };
    }
}
