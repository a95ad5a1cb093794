using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>
/// Reads the aligned table that <c>biqa predict</c> prints by default. Its numbers come first, and then the path,
/// which may hold spaces, and any faults. After a tab comes an error, or else what the header has there.
/// </summary>
internal static partial class AlignedSheet
{
    /// <returns>Null if the file does not start with such a table's header.</returns>
    public static Sheet? TryParse(byte[] bytes, string path)
    {
        using var start = new StreamReader(new MemoryStream(bytes));
        if (Header().Match(start.ReadLine() ?? "") is not { Success: true } header)
            return null;
        var notes = new List<string>();
        var lines = TableFile.Decode(bytes, path, notes).ReplaceLineEndings("\n").Split('\n');
        var names = header.Value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

        // Up to biqa 0.3, a row without a deviation had spaces in its place.
        var numbers = names.TakeWhile(name => name != "path").Skip(1)
            .Select(name => name == "deviation" ? @"(?: {11}| +(\S+))" : @" +(\S+)");
        var first = $@"^ *(\S+){string.Concat(numbers)}  ([^\t]+?)";
        var scored = new Regex(first + (names.Contains("faults") ? @"  +(\S+) +(\S+) +(\S+)" : "") + @" *(?:\t(.*))?$");
        var failed = new Regex(first + @"\t(.+)$");

        SheetRow ToRow(string line, int number)
        {
            var isError = line.TrimStart().StartsWith("error ", StringComparison.Ordinal);
            var match = (isError ? failed : scored).Match(line);
            var cells = match.Groups.Values.Skip(1).Select(group => group.Value is "-" ? "" : group.Value).ToList();
            if (isError && match.Success)
                cells = [.. names.Select(name => name == "path" ? cells[^2] : ""), cells[^1]];
            var isCut = number == lines.Length && !isError && !cells.Exists(ImageNames.IsImage);
            return new SheetRow(number, [.. cells.Select(Cell.FromText)])
            {
                Fault = isCut ? ScoreTable.CutShort : match.Success ? null : "the row does not fit the header",
            };
        }

        var rows = lines.Index()
            .Where(line => line.Item.Trim() != "" && !Header().IsMatch(line.Item))
            .Select(line => ToRow(line.Item, line.Index + 1));
        var headings = new SheetRow(1, [.. names.Append("error").Select(Cell.FromText)]);
        return new Sheet(path, [headings, .. rows], Separator: ' ') { Notes = notes };
    }

    [GeneratedRegex(@"^ *score(  +[\w-]+)*  path(  +faults +width +height)?(\t\w+)? *$")]
    private static partial Regex Header();
}
