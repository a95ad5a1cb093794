using TorchSharp;

namespace HyperIqa.Core.FullReference;

/// <summary>Peak signal-to-noise ratio over red, green and blue, in decibels.</summary>
internal static class Psnr
{
    /// <summary>Equal images have no noise, and JSON has no infinity.</summary>
    public const double Ceiling = 100;

    public static Comparison Prepare(Planes reference)
    {
        var rgb = reference.Rgb;
        return distorted =>
        {
            var noise = (rgb - distorted.Rgb).pow_(2).mean().ToDouble();
            return Math.Min(Ceiling, 10 * Math.Log10(255 * 255 / noise));
        };
    }
}
