using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Reads back what any release of <c>biqa predict</c> wrote, also after a spreadsheet has saved it.</summary>
internal static class ScoreFile
{
    private const int MaxBytes = 1 << 30;

    private static readonly char[] BetweenFaults = [.. " \u00A0,;[]\"\r\n\t"];

    /// <param name="remedy">The next step, in a message that refuses the file.</param>
    /// <param name="mayBeUnfinished">Up to biqa 0.3, a kill could leave part of a last row, which is dropped.</param>
    public static ScoreTable Read(string path, string remedy, bool mayBeUnfinished = false)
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
            throw new BiqaException($"{error.Message} {remedy}", error);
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

    public static List<Prediction> Rows(ScoreTable table)
    {
        var columns = table.Headings.Index().ToLookup(each => Wording.Key(each.Item), each => each.Index);
        return [.. table.Rows.Select(row => ToRow(
            row.Score, name => columns[name].Select(column => (Cell?)row.Cells[column]).FirstOrDefault(), table))];
    }

    /// <param name="cell">Gives a cell by its heading's key, or null if there is no such column.</param>
    private static Prediction ToRow(double? score, Func<string, Cell?> cell, ScoreTable table)
    {
        double? Number(string name) => cell(Wording.Key(name)) is { } found ? NumberColumn.Parse(found) : null;
        var path = cell("path")!.Value.Original ?? cell("path")!.Value.Text;
        if (path is ['\'', '=' or '+' or '-' or '@' or '\t' or '\n', ..])
            path = path[1..];
        if (score is null)
            return new Prediction(path, null, cell("error")?.Text);
        var others = table.Headings.Where(name => name.StartsWith(RowLayout.OtherScorePrefix, StringComparison.Ordinal));
        var row = new Prediction(path, score, Deviation: Number("deviation"))
        {
            OtherScores = others.Distinct().ToDictionary(name => name, Number),
            Size = (Number("width"), Number("height")) is ( >= 1 and var width, >= 1 and var height)
                ? ((int)width, (int)height)
                : null,
        };

        // Among explained rows, one that is not has no size.
        return cell("faults") is { } faults && (row.Size is not null || cell("width") is null)
            ? row with { Faults = faults.Text.ToLowerInvariant().Split(BetweenFaults, StringSplitOptions.RemoveEmptyEntries) }
            : row;
    }
}
