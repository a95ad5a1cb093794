using System.Buffers;
using System.Globalization;
using System.Text.Unicode;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>
/// Reads back what <see cref="RowWriter"/> wrote, less a last row that a kill cut short. Anything else is refused,
/// because the file is about to be written again.
/// </summary>
/// <param name="otherScores">The file must have just these <see cref="RowLayout.OtherScores"/>.</param>
internal abstract class RowReader(string path, RowFormat format, IReadOnlyList<string> otherScores)
{
    protected const int MaxRowLength = 1 << 14;

    /// <summary>The next step, in a message that refuses the file.</summary>
    public string Remedy { get; set; } =
        "Check --format and --model, mend the line, or name another --output. The file is unchanged.";

    /// <summary>How many rows came before each header. Files that were joined with cat have several.</summary>
    public List<int> Headers { get; } = [];

    protected IReadOnlyList<string> OtherScores => otherScores;

    public static RowReader For(string path, RowFormat format, params IReadOnlyList<string> others) => format switch
    {
        RowFormat.Table => new TableRowReader(path, others),
        RowFormat.Csv or RowFormat.Tsv => new DelimitedRowReader(path, format, others),
        RowFormat.Json or RowFormat.Jsonl => new JsonRowReader(path, format, others),
        _ => throw new ArgumentOutOfRangeException(nameof(format), "A list of paths holds no scores."),
    };

    public List<Prediction> Read(byte[] bytes)
    {
        Headers.Clear();
        // After a power cut, a file can end in zeros.
        return Read(Decode(bytes).TrimEnd('\0', '\x1a'));
    }

    /// <summary>What is left of a path once it has been written in this format and read again.</summary>
    public virtual string AsRead(string image) => image;

    protected abstract List<Prediction> Read(string text);

    /// <param name="cell">Gives a column's text by its name, or "".</param>
    /// <returns>Null unless the cells make a row.</returns>
    protected Prediction? ToRow(string image, Func<string, string> cell)
    {
        var isExplained = cell("faults") + cell("width") + cell("height") != "";
        if (cell("score") == "")
        {
            var isError = cell("error") != "" && cell("deviation") == "" && !isExplained
                && otherScores.All(name => cell(name) == "");
            return isError ? new Prediction(image, null, cell("error")) : null;
        }

        var deviation = Number(cell("deviation"));
        if (cell("error") != "" || Number(cell("score")) is not { } score)
            return null;
        if (cell("deviation") != "" && deviation is null)
            return null;
        var row = new Prediction(image, score, Deviation: deviation);
        if (otherScores.Any(name => cell(name) != "" && Number(cell(name)) is null))
            return null;
        if (otherScores.Count > 0)
            row = row with { OtherScores = otherScores.ToDictionary(name => name, name => Number(cell(name))) };
        if (!isExplained)
            return row;
        return int.TryParse(cell("width"), out var width) && int.TryParse(cell("height"), out var height)
            ? row with { Explanation = new Explanation(Explanation.SplitFaults(cell("faults")), width, height) }
            : null;
    }

    protected BiqaException NotARow(long line) => Refuse(line, "this is not a path with a score or an error");

    protected BiqaException Refuse(long line, string cause) => new(
        $"{path}, line {line}: {cause}, as predict --format {format.ToString().ToLowerInvariant()} writes it. "
        + Remedy);

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number) ? number : null;

    private string Decode(byte[] bytes)
    {
        if (bytes is not ([0xFF, 0xFE, ..] or [0xFE, 0xFF, ..]))
        {
            // The cut may have gone through a character.
            var status = Utf8.ToUtf16(bytes, new char[bytes.Length], out var valid, out _, false, isFinalBlock: false);
            if (status == OperationStatus.InvalidData && bytes.AsSpan(valid).ContainsAny("\r\n"u8))
                throw Refuse(1 + bytes.AsSpan(0, valid).Count((byte)'\n'), "the text is not UTF-8");
        }
        using var reader = new StreamReader(new MemoryStream(bytes));
        return reader.ReadToEnd();
    }
}
