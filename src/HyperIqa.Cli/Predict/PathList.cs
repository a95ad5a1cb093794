using System.Text;
using System.Text.Unicode;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>
/// Reads the paths of <c>--from</c> as they arrive: one a line, or ended by NUL as <c>find -print0</c> writes them.
/// </summary>
internal static class PathList
{
    // The longest path of any platform, in UTF-8.
    private const int MaxPathBytes = 3 << 15;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Stream Open(string list)
    {
        if (list == "-")
            return Console.OpenStandardInput();
        return File.Exists(list)
            ? new FileStream(list, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
            : throw new BiqaException(
                $"{list}: there is no such file. --from takes a text file with a path on each line.");
    }

    /// <param name="name">What messages call the list.</param>
    public static IEnumerable<string> Read(Stream stream, string name)
    {
        var buffer = new byte[MaxPathBytes];
        var (filled, ended) = (0, false);
        bool? byNul = null;
        while (!ended)
        {
            if (filled == buffer.Length)
                throw NotAList(name);
            var count = stream.Read(buffer, filled, buffer.Length - filled);
            (filled, ended) = (filled + count, count == 0);
            if (byNul is null && !ended && (filled < 6 || !buffer.AsSpan(0, filled).ContainsAny("\0\r\n"u8)))
                continue;

            if (byNul is null && IsWideText(buffer.AsSpan(0, filled)))
            {
                var rest = TableFile.ReadAtMost(stream, TableFile.MaxBytes) ?? throw NotAList(name);
                var text = TableFile.Decode([.. buffer.AsSpan(0, filled), .. rest], name, notes: []);
                foreach (var path in text.Split('\r', '\n').Select(line => Tidy(line, name)).Where(path => path != ""))
                    yield return path;
                yield break;
            }

            byNul ??= buffer.AsSpan(0, filled).Contains((byte)0);
            var start = 0;
            while (start < filled)
            {
                var length = buffer.AsSpan(start..filled).IndexOfAny(byNul.Value ? "\0"u8 : "\r\n"u8);
                if (length < 0 && !ended)
                    break;
                var entry = buffer[start..(length < 0 ? filled : start + length)];
                start = Math.Min(filled, start + entry.Length + 1);
                var path = Tidy((Utf8.IsValid(entry) ? Encoding.UTF8 : Windows1252).GetString(entry), name);
                if (path != "")
                    yield return path;
            }
            buffer.AsSpan(start..filled).CopyTo(buffer);
            filled -= start;
        }
    }

    // UTF-16 or UTF-32, which Windows PowerShell writes by default.
    private static bool IsWideText(ReadOnlySpan<byte> start) => start
        is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..]
        or [not 0, 0, not 0, 0, not 0, 0, ..] or [0, not 0, 0, not 0, 0, not 0, ..];

    /// <summary>
    /// The line itself if it names a file. Otherwise the line without what editors and Windows put around and into
    /// a path, or "" if it is blank or a comment.
    /// </summary>
    private static string Tidy(string line, string name)
    {
        if (Path.Exists(line))
            return line;
        var path = Cell.FromText(line.TrimEnd('\x1a')).Text;
        if (path.AsSpan().ContainsAnyInRange('\0', '\x08'))
            throw NotAList(name);
        if (path is ['"', .. var quoted, '"'] && !Path.Exists(path))
            path = quoted;
        if (Path.Exists(path))
            return path;
        var withSlashes = path.Replace('\\', '/');
        return Path.Exists(withSlashes) ? withSlashes : path.StartsWith("# ", StringComparison.Ordinal) ? "" : path;
    }

    private static BiqaException NotAList(string name) =>
        new($"{name} is not a list of paths. Give --from a text file with a path on each line, and images without it.");
}
