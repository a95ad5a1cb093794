using System.Buffers;

namespace HyperIqa.Data.Tables;

/// <summary>Users' text as cells of a CSV file that biqa writes.</summary>
internal static class CsvCells
{
    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create("\",;\t\r\n");
    private static readonly SearchValues<char> NeedsQuotesInTsv = SearchValues.Create("\"\t\r\n");

    /// <summary>A cell that a spreadsheet shows as text: an apostrophe goes before what would be a formula.</summary>
    public static string Text(string text) => Text(text, NeedsQuotes);

    /// <summary>The same for TSV, where a comma needs no quotation marks.</summary>
    public static string TsvText(string text) => Text(text, NeedsQuotesInTsv);

    private static string Text(string text, SearchValues<char> needsQuotes)
    {
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny(needsQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
