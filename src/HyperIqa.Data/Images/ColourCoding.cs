using System.Numerics;

namespace HyperIqa.Data.Images;

/// <summary>
/// Colours that a file describes by numbers and not by an ICC profile: a gamma, or the code points of ITU-T H.273.
/// It brings them to sRGB, and tone-maps those of high dynamic range (HDR).
/// </summary>
internal sealed class ColourCoding
{
    private const int LinearTransfer = 8;
    private const int PqTransfer = 16;
    private const int HlgTransfer = 18;

    /// <summary>The brightness of white paper in an HDR picture, in cd/m² (ITU-R BT.2408).</summary>
    private const double ReferenceWhite = 203;

    private const int SrgbSteps = 1 << 14;

    // Each row gives what one of the file's primaries is in sRGB.
    private static readonly Matrix4x4 FromBt2020 = Rows(
        new(1.6605f, -0.1246f, -0.0182f), new(-0.5876f, 1.1329f, -0.1006f), new(-0.0728f, -0.0083f, 1.1187f));

    private static readonly Matrix4x4 FromP3 = Rows(
        new(1.2249f, -0.0421f, -0.0196f), new(-0.2249f, 1.0421f, -0.0786f), new(0, 0, 1.0983f));

    private static readonly Vector3 Bt2020Luminance = new(0.2627f, 0.6780f, 0.0593f);

    private readonly float[] light;
    private readonly byte[] srgb;
    private readonly Matrix4x4 toSrgbPrimaries;
    private readonly int transfer;

    private ColourCoding(Func<double, double> toLight, Matrix4x4 toSrgbPrimaries, int transfer)
    {
        light = [.. Enumerable.Range(0, 256).Select(level => (float)toLight(level / 255.0))];
        srgb = [.. Enumerable.Range(0, SrgbSteps + 1).Select(step => LightToSrgb((double)step / SrgbSteps))];
        this.toSrgbPrimaries = toSrgbPrimaries;
        this.transfer = transfer;
    }

    /// <summary>Null for what viewers show as sRGB, which includes video's BT.709 and anything unknown.</summary>
    public static ColourCoding? FromCodePoints(int primaries, int transfer)
    {
        var matrix = primaries switch
        {
            9 => FromBt2020,
            11 or 12 => FromP3,
            _ => Matrix4x4.Identity,
        };
        return transfer switch
        {
            PqTransfer => new ColourCoding(PqToLight, matrix, transfer),
            HlgTransfer => new ColourCoding(HlgToSceneLight, matrix, transfer),
            LinearTransfer => new ColourCoding(value => value, matrix, transfer),
            _ => matrix.IsIdentity ? null : new ColourCoding(Srgb.ToLight, matrix, transfer),
        };
    }

    /// <summary>Null within 5 % of sRGB's 1/2.2, as in libpng, and for a gamma that no picture has.</summary>
    public static ColourCoding? FromGamma(double gamma) =>
        gamma is < 0.1 or > 10 || Math.Abs((gamma * 2.2) - 1) <= 0.05
            ? null
            : new ColourCoding(value => Math.Pow(value, 1 / gamma), Matrix4x4.Identity, transfer: 0);

    /// <param name="channels">3, or 4 with alpha last.</param>
    public void ToSrgb(Span<byte> pixels, int channels)
    {
        for (var at = 0; at < pixels.Length; at += channels)
        {
            var colour = new Vector3(light[pixels[at]], light[pixels[at + 1]], light[pixels[at + 2]]);
            if (transfer == HlgTransfer)
                colour = AsDisplayed(colour);
            colour = Vector3.Max(Vector3.Transform(colour, toSrgbPrimaries), Vector3.Zero);
            if (transfer is PqTransfer or HlgTransfer)
                colour = CompressHighlights(colour);
            colour = (Vector3.Min(colour, Vector3.One) * SrgbSteps) + new Vector3(0.5f);
            pixels[at] = srgb[(int)colour.X];
            pixels[at + 1] = srgb[(int)colour.Y];
            pixels[at + 2] = srgb[(int)colour.Z];
        }
    }

    /// <summary>
    /// Light up to half of reference white stays. Above that it bends smoothly towards 1, so highlights keep their
    /// detail. The channels are scaled together, which keeps the hue.
    /// </summary>
    private static Vector3 CompressHighlights(Vector3 colour)
    {
        var brightest = Math.Max(colour.X, Math.Max(colour.Y, colour.Z));
        return brightest <= 0.5f ? colour : colour * ((1 - (0.25f / brightest)) / brightest);
    }

    // ITU-R BT.2100, table 4. Reference white is 1.
    private static double PqToLight(double value)
    {
        var root = Math.Pow(value, 1 / 78.84375);
        var ratio = Math.Max(root - 0.8359375, 0) / (18.8515625 - (18.6875 * root));
        return Math.Pow(ratio, 1 / 0.1593017578125) * 10_000 / ReferenceWhite;
    }

    // ITU-R BT.2100, table 5.
    private static double HlgToSceneLight(double value) =>
        value <= 0.5 ? value * value / 3 : (Math.Exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;

    // The same table, for a display of 1,000 cd/m². Reference white is 1.
    private static Vector3 AsDisplayed(Vector3 scene) =>
        scene * (MathF.Pow(Vector3.Dot(scene, Bt2020Luminance), 0.2f) * (float)(1000 / ReferenceWhite));

    private static byte LightToSrgb(double light) => (byte)Math.Round(255 * Srgb.ToCoded(light));

    private static Matrix4x4 Rows(Vector3 red, Vector3 green, Vector3 blue) =>
        Matrix4x4.Create(new Vector4(red, 0), new Vector4(green, 0), new Vector4(blue, 0), Vector4.UnitW);
}
