using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>Peak signal-to-noise ratio in decibels, with white as the peak: 255 in 8 bits, and 65,535 in 16.</summary>
internal static class Psnr
{
    /// <summary>Equal images have no noise, and JSON has no infinity.</summary>
    public const double Ceiling = 100;

    /// <summary>Images that differ at all stay below the ceiling, also when printed with four decimals.</summary>
    private const double NearlyEqual = 99.9999;

    /// <summary>Over red, green and blue.</summary>
    public static Comparison Prepare(Planes reference) => Prepare(reference, image => image.Rgb);

    /// <summary>On BT.601's Y, as super-resolution papers give it.</summary>
    public static Comparison PrepareY(Planes reference) => Prepare(reference, image => image.StudioLuma);

    private static Comparison Prepare(Planes reference, Func<Planes, Tensor> channels)
    {
        var original = channels(reference);
        return distorted =>
        {
            var noise = (original - channels(distorted)).pow_(2).mean().ToDouble();
            return noise == 0 ? Ceiling : Math.Min(NearlyEqual, 10 * Math.Log10(255 * 255 / noise));
        };
    }
}
