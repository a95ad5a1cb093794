using System.Buffers.Binary;
using System.Collections.Frozen;
using System.Text;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>
/// The formats that we read, told apart by their first bytes. ImageMagick is never left to choose: it would also
/// render SVG and hand PostScript to other programs.
/// </summary>
internal static class ImageFormats
{
    /// <summary>How many of a file's first bytes tell what it is.</summary>
    public const int HeadLength = 256;

    public const string CameraRaw = "this is a camera raw file. Develop it to JPEG or TIFF first.";

    private const string Known = "JPEG, PNG, WebP, TIFF, BMP, GIF, HEIC, AVIF, JPEG XL, JPEG 2000 or binary PPM";

    private static readonly FrozenSet<string> Endings = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        ".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".apng", ".webp", ".tif", ".tiff", ".bmp", ".gif",
        ".heic", ".heif", ".hif", ".avif", ".jxl", ".jp2", ".j2k", ".j2c", ".jpf", ".jpx", ".ppm", ".pgm", ".pnm");

    private static readonly FrozenSet<string> RawEndings = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        ".3fr", ".arw", ".cr2", ".cr3", ".crw", ".dcr", ".dng", ".erf", ".fff", ".gpr", ".iiq", ".kdc", ".mef", ".mos",
        ".mrw", ".nef", ".nrw", ".orf", ".pef", ".raf", ".rw2", ".rwl", ".sr2", ".srf", ".srw", ".x3f");

    public static bool HasImageEnding(string name) => Endings.Contains(Path.GetExtension(name));

    /// <summary>Null for what we do not read.</summary>
    public static MagickFormat? Detect(ReadOnlySpan<byte> head, string name) => head switch
    {
        _ when HasRawSignature(head) => null,
        [0xFF, 0xD8, 0xFF, ..] => MagickFormat.Jpeg,
        [0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A, ..] => MagickFormat.Png,
        [0xFF, 0x0A, ..] => MagickFormat.Jxl,
        [0xFF, 0x4F, 0xFF, 0x51, ..] => MagickFormat.J2k,
        _ when Has(head, 0, "\0\0\0\fJXL "u8) => MagickFormat.Jxl,
        _ when Has(head, 0, "\0\0\0\fjP  "u8) => MagickFormat.Jp2,
        _ when Has(head, 0, "RIFF"u8) && Has(head, 8, "WEBP"u8) => MagickFormat.WebP,
        _ when Has(head, 0, "GIF87a"u8) || Has(head, 0, "GIF89a"u8) => MagickFormat.Gif,
        _ when Has(head, 0, "II*\0"u8) || Has(head, 0, "MM\0*"u8) => HasRawEnding(name) ? null : MagickFormat.Tiff,
        _ when Has(head, 0, "II+\0"u8) || Has(head, 0, "MM\0+"u8) => MagickFormat.Tiff64,
        _ when Has(head, 4, "ftyp"u8) => FromBrands(head),
        _ when IsPixelMap(head) => MagickFormat.Pnm,
        _ when IsBitmap(head) => MagickFormat.Bmp,
        _ => null,
    };

    /// <summary>The cause and the next step, for a file that <see cref="Detect"/> does not know.</summary>
    public static string Explain(ReadOnlySpan<byte> head, string name)
    {
        var text = Encoding.UTF8.GetString(head);
        bool Holds(string mark) => text.Contains(mark, StringComparison.OrdinalIgnoreCase);

        if (head.IsEmpty)
            return "the file is empty. Copy or download it again.";
        if (HasRawEnding(name) || HasRawSignature(head))
            return CameraRaw;
        if (Holds("version https://git-lfs"))
            return "this is a Git LFS pointer, not the image. Run 'git lfs pull'.";
        if (Holds("<html") || Holds("<!doctype html"))
            return "this is a web page, not an image. Download the image again.";
        if (Holds("<svg") || Holds("<!doctype svg"))
            return "this is an SVG drawing, which has no pixels. Export it as PNG first.";
        return $"this is not a {Known} image. If it is a picture, convert it to one of these.";
    }

    // Most raw formats are TIFF inside, and their first image is a small preview whose score would mislead.
    public static bool HasRawEnding(string name) => RawEndings.Contains(Path.GetExtension(name));

    // Canon's CR3, CR2 and CRW, then Fujifilm, Olympus, Panasonic, Minolta and Sigma. TiffPage knows the others.
    private static bool HasRawSignature(ReadOnlySpan<byte> head) =>
        Has(head, 4, "ftypcrx "u8) || Has(head, 0, "II*\0\u0010\0\0\0CR"u8) || Has(head, 6, "HEAPCCDR"u8)
        || Has(head, 0, "FUJIFILMCCD-RAW"u8) || Has(head, 0, "IIRO\b\0"u8) || Has(head, 0, "IIRS\b\0"u8)
        || Has(head, 0, "MMOR\0\0"u8) || Has(head, 0, "IIU\0"u8) || Has(head, 0, "\0MRM"u8) || Has(head, 0, "FOVb"u8);

    // Text can start with "BM" too, so the second header must have one of its known sizes.
    private static bool IsBitmap(ReadOnlySpan<byte> head) =>
        Has(head, 0, "BM"u8) && head.Length >= 18
        && BinaryPrimitives.ReadInt32LittleEndian(head[14..]) is 12 or 40 or 52 or 56 or 64 or 108 or 124;

    // A binary PGM or PPM starts with P5 or P6, white space, and then its width or a comment.
    private static bool IsPixelMap(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'5' or (byte)'6', <= (byte)' ', .. var rest]
        && rest.TrimStart(" \t\r\n"u8) is [(byte)'#' or (>= (byte)'0' and <= (byte)'9'), ..];

    // Videos start with the same box. Its list of brands tells them from stills.
    private static MagickFormat? FromBrands(ReadOnlySpan<byte> head)
    {
        var end = Math.Min(head.Length, BinaryPrimitives.ReadUInt32BigEndian(head));
        for (var at = 8; at + 4 <= end; at += 4)
        {
            switch (Encoding.ASCII.GetString(head.Slice(at, 4)))
            {
                case "avif" or "avis":
                    return MagickFormat.Avif;
                case "heic" or "heix" or "heim" or "heis" or "hevc" or "hevx":
                    return MagickFormat.Heic;
            }
        }
        return Has(head, 8, "mif"u8) || Has(head, 8, "msf1"u8) ? MagickFormat.Heic : null;
    }

    private static bool Has(ReadOnlySpan<byte> head, int offset, ReadOnlySpan<byte> mark) =>
        head.Length >= offset && head[offset..].StartsWith(mark);
}
