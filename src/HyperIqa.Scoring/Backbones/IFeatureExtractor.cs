using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Backbones;

/// <summary>Hears the features of one window of an image.</summary>
/// <param name="corner">In the image's <see cref="SizedImage.Pixels"/>.</param>
internal delegate void WindowListener(Corner corner, float[] features);

/// <summary>An image in, a vector out. Several threads may use it at once.</summary>
internal interface IFeatureExtractor
{
    /// <summary>The length of a vector.</summary>
    int Width { get; }

    /// <summary>For a cache: it covers everything besides the image that changes a vector.</summary>
    string Key { get; }

    /// <summary>How the image must be read.</summary>
    /// <param name="limits">Which images to refuse.</param>
    ImageReadOptions Reading(ImageReadOptions limits);

    /// <param name="windows">If it is given, it hears of square windows all over the image too, for a map.</param>
    /// <returns>Numbers that float16 holds exactly.</returns>
    float[] Extract(SizedImage image, WindowListener? windows = null, CancellationToken cancel = default);
}
