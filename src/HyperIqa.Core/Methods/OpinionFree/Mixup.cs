using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>Blends a synthetic image with a real one (equations 10 and 11).</summary>
internal static class Mixup
{
    /// <summary>λ, from Beta(2, 2), which is the law of the middle one of three uniform numbers.</summary>
    public static float Share(SeededRandom random) =>
        (float)new[] { random.NextDouble(), random.NextDouble(), random.NextDouble() }.Order().ElementAt(1);

    /// <param name="share">Of <paramref name="synthetic"/>, which has the size of <paramref name="real"/>.</param>
    public static RgbImage Blend(RgbImage synthetic, RgbImage real, float share)
    {
        var pixels = new byte[real.Pixels.Length];
        for (var index = 0; index < pixels.Length; index++)
            pixels[index] = (byte)((share * synthetic.Pixels[index]) + ((1 - share) * real.Pixels[index]) + 0.5f);
        return real with { Pixels = pixels };
    }
}
