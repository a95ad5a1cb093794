using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Patches;

/// <summary>An image and its undistorted reference, pixel for pixel.</summary>
internal sealed record ImagePair(RgbImage Image, RgbImage Reference)
{
    /// <summary>Throws unless the two files are of one size. Then both are sized alike.</summary>
    public static ImagePair Read(string path, string reference, Preprocessing sizing)
    {
        var (image, original) = (ImageReader.Read(path), ImageReader.Read(reference));
        return (image.Width, image.Height) == (original.Width, original.Height)
            ? new ImagePair(ImageSizing.Apply(image, sizing), ImageSizing.Apply(original, sizing))
            : throw new BiqaException(
                $"{path} is {image.Width}×{image.Height}, but its reference {reference} is "
                + $"{original.Width}×{original.Height}. Give it a reference of its own size, or leave the row out.");
    }
}
