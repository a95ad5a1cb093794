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
        catch (DecoderFallbackException) when (encoding is UTF8Encoding)
        {
            text = DecodeLegacy(bytes, path, notes);
        }
        catch (DecoderFallbackException error)
        {
            throw new BiqaException(
                $"{path} starts as {encoding.WebName} text but is damaged further on. Save it again as UTF-8.", error);
        }

        // DOS programs end a file with Ctrl-Z.
        text = text.TrimEnd('\x1a');
        RequireText(text, path);
        return text;
    }

    private static string DecodeLegacy(byte[] bytes, string path, ICollection<string> notes)
    {
        var lenient = Encoding.UTF8.GetString(bytes);
        RequireText(lenient, path);
        var where = Where(path, lenient, lenient.IndexOf('\uFFFD'));

        // Windows-1252 all but never makes a valid UTF-8 letter by chance.
        if (lenient.Any(character => character is > '\x7f' and not '\uFFFD'))
        {
            throw new BiqaException(
                $"{where}: the text is neither UTF-8 nor Windows-1252, or mixes them. Save the table as UTF-8.");
        }
        notes.Add($"{where}: the text is not UTF-8, so it is read as Windows-1252. "
            + "If names come out wrong, save the table as UTF-8.");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
    }

    private static void RequireText(string text, string path)
    {
        if (text.AsSpan().IndexOf('\0') is >= 0 and var at)
        {
            throw new BiqaException(
                $"{Where(path, text, at)}: the byte {(int)text[at]} does not belong in text, and this is no Excel "
                + "workbook. Save the table as CSV, TSV or xlsx.");
        }
    }

    private static string Where(string path, string text, int at) =>
        $"{path}, line {1 + text.AsSpan(0, at).Count('\n')}";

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
