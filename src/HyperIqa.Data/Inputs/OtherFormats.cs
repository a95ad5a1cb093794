using System.Text.RegularExpressions;
using HyperIqa.Data.Files;

namespace HyperIqa.Data.Inputs;

/// <summary>Gives the command that feeds biqa from a video, or from an archive that it does not read itself.</summary>
internal static partial class OtherFormats
{
    /// <returns>The cause and the next step, or null if the file's ending is not of such a format.</returns>
    public static string? Advice(string path) =>
        VideoEnding().IsMatch(path) ? ForVideo(Quote(path))
        : ArchiveEnding().IsMatch(path) ? ForArchive(Quote(path))
        : null;

    /// <param name="head">The first bytes of something that is no image.</param>
    public static string? AdviceForPipe(ReadOnlySpan<byte> head) => head switch
    {
        // MP4 and QuickTime, Matroska and WebM, and AVI.
        [_, _, _, _, (byte)'f', (byte)'t', (byte)'y', (byte)'p', ..] or [0x1A, 0x45, 0xDF, 0xA3, ..]
            or [(byte)'R', _, _, _, _, _, _, _, (byte)'A', (byte)'V', (byte)'I', ..] => ForVideo("FILE"),
        // xz, Zstandard, bzip2, 7z and RAR.
        [0xFD, (byte)'7', ..] or [0x28, 0xB5, 0x2F, ..] or [(byte)'B', (byte)'Z', (byte)'h', ..]
            or [(byte)'7', (byte)'z', 0xBC, ..] or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', ..] =>
            ForArchive("FILE"),
        _ => null,
    };

    private static string ForVideo(string file) =>
        $"this is a video. To score its frames, run: ffmpeg -v error -i {file} -f image2pipe -c:v ppm - "
        + "| biqa predict -";

    private static string ForArchive(string file) =>
        $"biqa reads only tar, tar.gz and zip archives. To score this one, run: bsdtar -cf - @{file} | biqa predict -";

    /// <summary>The path as one word of a shell, which ffmpeg takes for neither an option nor a protocol.</summary>
    private static string Quote(string path) =>
        ShellWord.Quote(!Path.IsPathRooted(path) && (path[0] == '-' || path.Contains(':')) ? $"./{path}" : path);

    [GeneratedRegex(@"\.(mp4|m4v|mov|mkv|webm|avi|mpe?g|wmv|flv|m2ts|mts|3gp|ogv|mxf|y4m)\z", RegexOptions.IgnoreCase)]
    private static partial Regex VideoEnding();

    [GeneratedRegex(@"\.(7z|rar|cbr|tar\.(xz|bz2|zst|lz4)|txz|tbz2?|tzst)\z", RegexOptions.IgnoreCase)]
    private static partial Regex ArchiveEnding();
}
