using System.Text.Json.Nodes;
using HyperIqa.Cli.Output.Pages;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>A row as JSON, wherever it goes. A key that does not apply to the row is left out.</summary>
internal static class RowJson
{
    /// <param name="layout">Says whether faults and strengths are wanted. Null for all that the row has.</param>
    public static JsonObject Of(Verdict verdict, RowLayout? layout = null)
    {
        var row = verdict.Row;
        var json = new JsonObject();
        void Add(string key, JsonNode? value, bool applies = true)
        {
            if (applies && value is not null)
                json[key] = value;
        }

        Add("path", row.Path);
        Add("score", row.Score);
        Add("error", row.Error);
        Add("error_kind", row.ErrorKind?.ToString());
        foreach (var (name, score) in row.OtherScores)
            json[name] = score;
        Add("deviation", row.Deviation);
        Add("faults", List(row.Faults), row.IsExplained && layout?.HasFaults != false);
        Add("width", row.Size?.Width, json.ContainsKey("faults"));
        Add("height", row.Size?.Height, json.ContainsKey("faults"));
        var strengths = row.Strengths.Select(each => KeyValuePair.Create(each.Key, (JsonNode?)each.Value));
        Add("strengths", new JsonObject(strengths), row.Strengths.Count > 0 && layout?.Strengths.Count != 0);
        Add("frames", row.Frames, row.Frames > 1);
        Add("frame", row.Frame, row.Frames > 1);
        Add("warnings", List(row.Warnings), row.Warnings.Count > 0);
        Add("duplicate_of", row.DuplicateOf);

        // A program that asks whether an unreadable file passed must hear no.
        var reasons = row.Error is null ? verdict.Reasons : [row.Error];
        Add("passed", reasons.Count == 0, verdict.IsJudged);
        Add("reasons", List(reasons), verdict.IsJudged && reasons.Count > 0);
        return json;
    }

    private static JsonArray List(IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];
}
