using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Reads and makes images pixel by pixel. A colour is a vector of coded values from 0 to 1.</summary>
internal static class PixelOperations
{
    /// <summary>The side, in pixels, of the photo for which lengths are given.</summary>
    public const float ReferenceSide = 500;

    public static Vector2 Size(this RgbImage image) => new(image.Width, image.Height);

    /// <summary>The side of a square of the same area, as a multiple of <see cref="ReferenceSide"/>.</summary>
    public static float Scale(this RgbImage image) => MathF.Sqrt((float)image.Width * image.Height) / ReferenceSide;

    /// <summary>A length on the reference photo, in whole pixels of this image, and at least 1.</summary>
    public static int Scaled(this RgbImage image, double length) =>
        Math.Max(1, (int)Math.Round(length * image.Scale()));

    public static RgbImage Copy(this RgbImage image) => image with { Pixels = (byte[])image.Pixels.Clone() };

    public static float Luma(this Vector3 colour) => (float)Filters.Luma(colour.X, colour.Y, colour.Z);

    /// <summary>Borders repeat.</summary>
    public static Vector3 At(this RgbImage image, int x, int y)
    {
        var at = ((Math.Clamp(y, 0, image.Height - 1) * image.Width) + Math.Clamp(x, 0, image.Width - 1)) * 3;
        return new Vector3(image.Pixels[at], image.Pixels[at + 1], image.Pixels[at + 2]) * (1f / 255);
    }

    /// <summary>Bilinear interpolation.</summary>
    public static Vector3 At(this RgbImage image, Vector2 place)
    {
        var (x, y) = ((int)MathF.Floor(place.X), (int)MathF.Floor(place.Y));
        var upper = Vector3.Lerp(image.At(x, y), image.At(x + 1, y), place.X - x);
        var lower = Vector3.Lerp(image.At(x, y + 1), image.At(x + 1, y + 1), place.X - x);
        return Vector3.Lerp(upper, lower, place.Y - y);
    }

    /// <summary>Clips the colour. A place outside the image is ignored.</summary>
    public static void Set(this RgbImage image, int x, int y, Vector3 colour)
    {
        if ((uint)x >= image.Width || (uint)y >= image.Height)
            return;
        var at = ((y * image.Width) + x) * 3;
        var levels = Vector3.ClampNative((colour * 255) + new Vector3(0.5f), Vector3.Zero, new Vector3(255));
        image.Pixels[at] = (byte)float.ConvertToIntegerNative<int>(levels.X);
        image.Pixels[at + 1] = (byte)float.ConvertToIntegerNative<int>(levels.Y);
        image.Pixels[at + 2] = (byte)float.ConvertToIntegerNative<int>(levels.Z);
    }

    /// <summary>Changes the part of a rectangle that lies in the image.</summary>
    public static void Fill(
        this RgbImage image, int left, int top, int width, int height, Func<int, int, Vector3> colourAt)
    {
        for (var y = Math.Max(0, top); y < Math.Min(image.Height, top + height); y++)
        {
            for (var x = Math.Max(0, left); x < Math.Min(image.Width, left + width); x++)
                image.Set(x, y, colourAt(x, y));
        }
    }

    /// <returns>A new image of the same size.</returns>
    public static RgbImage Generate(this RgbImage image, Func<int, int, Vector3> colourAt)
    {
        var result = image with { Pixels = new byte[image.Pixels.Length] };
        result.Fill(0, 0, image.Width, image.Height, colourAt);
        return result;
    }

    public static RgbImage Map(this RgbImage image, Func<Vector3, Vector3> change) =>
        image.Generate((x, y) => change(image.At(x, y)));

    public static RgbImage Mix(this RgbImage image, RgbImage top, Func<int, int, float> opacityAt) =>
        image.Generate((x, y) => Vector3.Lerp(image.At(x, y), top.At(x, y), opacityAt(x, y)));

    public static RgbImage Transposed(this RgbImage image) =>
        new RgbImage(image.Height, image.Width, image.Pixels).Generate((x, y) => image.At(y, x));

    /// <summary>Makes a change that works along rows work along columns, with this probability.</summary>
    public static RgbImage SometimesTransposed(
        this RgbImage image, double probability, Func<double> random, Func<RgbImage, RgbImage> change) =>
        random.Chance(probability) ? change(image.Transposed()).Transposed() : change(image);

    /// <summary>Makes a change on a copy that is resized by this factor, and brings the result back to size.</summary>
    public static RgbImage WhileResized(this RgbImage image, double factor, Func<RgbImage, RgbImage> change) =>
        factor == 1 ? change(image) : Resampler.Resize(change(image.Resized(factor)), image.Width, image.Height);

    /// <summary>For a change of a fixed size in pixels, which would vanish when a large image is shown small.</summary>
    public static RgbImage AtMostReferenceSize(this RgbImage image, Func<RgbImage, RgbImage> change) =>
        image.WhileResized(image.Scale() > 1.2 ? 1 / image.Scale() : 1, change);

    public static RgbImage Resized(this RgbImage image, double factor) => Resampler.Resize(
        image, Math.Max(1, (int)Math.Round(image.Width * factor)), Math.Max(1, (int)Math.Round(image.Height * factor)));

    /// <summary>Nearly Gaussian. A wide blur is made on a small copy, so that it costs no more.</summary>
    public static RgbImage Blurred(this RgbImage image, double sigma)
    {
        var factor = sigma < 4 ? 1 : 2.5 / sigma;
        return image.WhileResized(factor, small => Convolution.Gaussian(small, Math.Max(0.1, sigma * factor)));
    }

    /// <summary>0 below <paramref name="low"/>, 1 above <paramref name="high"/>, and smooth between.</summary>
    public static float SmoothStep(float low, float high, float value)
    {
        var share = float.ClampNative((value - low) / (high - low), 0, 1);
        return share * share * (3 - (2 * share));
    }

    /// <summary>The remainder, which is never negative.</summary>
    public static int Wrap(int value, int count) => ((value % count) + count) % count;
}
