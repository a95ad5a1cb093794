using System.Text;

namespace HyperIqa.Data.Tables;

/// <summary>The bytes of a label or score file, and the text that they stand for.</summary>
internal static class TableFile
{
    public const int MaxMegabytes = 256;
    public const int MaxBytes = MaxMegabytes << 20;

    public static byte[] Read(string path)
    {
        if (Directory.Exists(path))
            throw new BiqaException($"{path} is a folder. Name the table in it.");
        if (!File.Exists(path))
            throw new BiqaException($"{path} does not exist. Check the path.");

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        if (file.CanSeek && file.Length > MaxBytes)
            throw TooLarge(path);
        return ReadAtMost(file, MaxBytes) ?? throw TooLarge(path);
    }

    /// <returns>Null if the stream holds more than <paramref name="limit"/> bytes.</returns>
    public static byte[]? ReadAtMost(Stream stream, long limit)
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 14];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            if (bytes.Length + count > limit)
                return null;
            bytes.Write(buffer, 0, count);
        }
        return bytes.ToArray();
    }

    public static BiqaException TooLarge(string path) =>
        new($"{path} holds more than {MaxMegabytes} MB, the limit for a table. Keep only the columns in use.");

    /// <summary>Decodes UTF-8, UTF-16 or UTF-32. What is none of them is read as Windows-1252, with a note.</summary>
    public static string Decode(byte[] bytes, string path, ICollection<string> notes)
    {
        var (encoding, markLength) = Detect(bytes);
        string text;
        try
        {
            text = encoding.GetString(bytes.AsSpan(markLength));
        }
        catch (DecoderFallbackException) when (encoding is UTF8Encoding && markLength == 0)
        {
            text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
            var line = 1 + text.AsSpan(0, text.AsSpan().IndexOfAnyExceptInRange('\0', '\x7f')).Count('\n');
            notes.Add($"{path}, line {line}: the text is not UTF-8, so it is read as Windows-1252. "
                + "If names come out wrong, save the table as UTF-8.");
        }
        catch (DecoderFallbackException error)
        {
            throw new BiqaException(
                $"{path} starts as {encoding.WebName} text but is damaged further on. Save it again as UTF-8.", error);
        }

        // DOS programs end a file with Ctrl-Z.
        text = text.TrimEnd('\x1a');
        return text.AsSpan().ContainsAnyInRange('\0', '\x08')
            ? throw new BiqaException($"{path} is neither text nor an Excel workbook. Save it as CSV, TSV or xlsx.")
            : text;
    }

    private static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, true), 3),
        [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, true), 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(true, false, true), 4),
        [0xFF, 0xFE, ..] => (new UnicodeEncoding(false, false, true), 2),
        [0xFE, 0xFF, ..] => (new UnicodeEncoding(true, false, true), 2),
        [not 0, 0, not 0, 0, ..] => (new UnicodeEncoding(false, false, true), 0),
        [0, not 0, 0, not 0, ..] => (new UnicodeEncoding(true, false, true), 0),
        _ => (new UTF8Encoding(false, true), 0),
    };
}
