using System.Security.Cryptography;
using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis;

/// <summary>A user's file that a reference is made from.</summary>
/// <param name="Hash">Of its bytes. It seeds the draws, so they depend on no other file and on no order.</param>
internal sealed record SourceImage(string Path, string Hash)
{
    /// <summary>Below this, the headers of JPEG 2000 take most of the bits of several levels.</summary>
    public const int MinSide = 64;

    /// <summary>Each worker holds the agents' maps of one reference.</summary>
    public const int MaxMegapixels = 16;

    private const int StemLength = 24;
    private const int HashLength = 12;

    /// <summary>Its folder in the set: safe in any file system, table and shell.</summary>
    public string Name => $"{Stem}-{Hash}";

    private string Stem => string.Concat(
        System.IO.Path.GetFileNameWithoutExtension(Path).Take(StemLength)
            .Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));

    public static SourceImage Identify(string path)
    {
        using var file = ImageFile.Open(path);
        return new SourceImage(path, Convert.ToHexStringLower(SHA256.HashData(file))[..HashLength]);
    }

    public SeededRandom Random(SynthSettings settings, string purpose) =>
        SeededRandom.For(settings.Seed, $"{purpose} of {Hash}");

    public RgbImage ReadReference(SynthSettings settings)
    {
        var image = ImageReader.Read(Path, new ImageReadOptions { ShortSide = settings.ShortSide });
        var size = $"{image.Width}×{image.Height}";
        if (image.ShortSide < MinSide)
            throw new UnreadableImageException(Path, $"{size} is under the {MinSide} pixels a side of a reference.");
        if (settings.Crop is not { } side)
        {
            var limits = $"{MaxMegapixels} megapixels or {PreparedReference.MaxSide} a side";
            return (long)image.Width * image.Height <= MaxMegapixels * 1_000_000L
                && Math.Max(image.Width, image.Height) <= PreparedReference.MaxSide
                ? image
                : throw new UnreadableImageException(Path, $"{size} is over {limits}. Pass --size or --crop.");
        }
        if (image.ShortSide < side)
            throw new UnreadableImageException(Path, $"{size} is too small for --crop {side}. Leave it out.");
        var random = Random(settings, "crop");
        return image.Crop(random.Next(image.Width - side + 1), random.Next(image.Height - side + 1), side, side);
    }
}
