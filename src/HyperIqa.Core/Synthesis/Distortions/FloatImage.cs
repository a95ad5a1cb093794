using HyperIqa.Data.Images;
using static HyperIqa.Data.Images.Srgb;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>An image between two steps that must not round or clip. Black is 0 and white is 1.</summary>
/// <param name="Values">[height, width, 3]: sRGB's coded values, or linear light.</param>
internal sealed record FloatImage(int Width, int Height, float[] Values)
{
    // Enough that the darkest levels, where the sRGB curve is steepest, are five steps apart.
    private const int LightSteps = 16_383;

    private static readonly float[] CodedTable = [.. Enumerable.Range(0, 256).Select(level => level / 255f)];

    private static readonly float[] LightTable = [.. CodedTable.Select(coded => (float)ToLight(coded))];

    private static readonly byte[] LevelTable =
        [.. Enumerable.Range(0, LightSteps + 1).Select(step => Tone.ToByte(255 * ToCoded((double)step / LightSteps)))];

    public static FloatImage Coded(RgbImage image) => LookUp(image, CodedTable);

    public static FloatImage Linear(RgbImage image) => LookUp(image, LightTable);

    /// <summary>Gives the luma of the pixel whose red is at this index.</summary>
    public float Luma(int at) => (float)Filters.Luma(Values[at], Values[at + 1], Values[at + 2]);

    /// <summary>Clips and rounds coded values.</summary>
    public RgbImage RoundCoded()
    {
        var pixels = new byte[Values.Length];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = (byte)Math.Clamp((int)((255 * Values[at]) + 0.5f), 0, 255);
        return new RgbImage(Width, Height, pixels);
    }

    /// <summary>Clips linear light, and codes it as sRGB.</summary>
    public RgbImage RoundLinear()
    {
        var pixels = new byte[Values.Length];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = LevelTable[Math.Clamp((int)((LightSteps * Values[at]) + 0.5f), 0, LightSteps)];
        return new RgbImage(Width, Height, pixels);
    }

    private static FloatImage LookUp(RgbImage image, float[] table)
    {
        var values = new float[image.Pixels.Length];
        for (var at = 0; at < values.Length; at++)
            values[at] = table[image.Pixels[at]];
        return new FloatImage(image.Width, image.Height, values);
    }
}
