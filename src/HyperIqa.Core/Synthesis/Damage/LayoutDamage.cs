using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Rows, bytes and channels that are read from the wrong place.</summary>
internal static class LayoutDamage
{
    private static readonly Severity Shift = new(2, 7, 20, 60);

    /// <summary>Each row starts a little early or late. Parts of a pixel also rotate the channels.</summary>
    public static RgbImage WrongStride(RgbImage image, double strength, Func<double> random)
    {
        var pixelsPerRow = new Severity(0.03, 0.6, 2.6, 12).At(strength) * random.LogUniform(0.7, 2) * random.Sign();
        var keepsChannels = random.Chance(0.6) || strength < 0.3;
        var (stride, band) = (image.Width * 3, image.Scaled(random.LogUniform(1, 4)));
        var pixels = new byte[image.Pixels.Length];
        for (var y = 0; y < image.Height; y++)
        {
            var start = (y * stride) + (3 * (int)(y * pixelsPerRow)) + (keepsChannels ? 0 : y / band % 3);
            for (var at = 0; at < stride; at++)
                pixels[(y * stride) + at] = image.Pixels[PixelOperations.Wrap(start + at, pixels.Length)];
        }
        return image with { Pixels = pixels };
    }

    /// <summary>Bytes that are read in another pixel format: four to a pixel, as planes, or as a raw mosaic.</summary>
    public static RgbImage WrongPixelFormat(RgbImage image, double strength, Func<double> random)
    {
        var (format, dot) = (random.Below(4), image.Scaled(random.Between(3, 6)));
        var repeats = random.Integer(2, 4);
        var top = image.Height * (1 - new Severity(0.05, 0.3, 1, 1).At(strength));
        Vector3[] channels = [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ, Vector3.One];
        return image.Generate((x, y) => y < top ? image.At(x, y) : format switch
        {
            0 => image.At(((x * 4 / 3) + (y / dot % 3 * image.Width / 3)) % image.Width, y)
                * channels[x / dot % 4] * 1.5f,
            1 => new Vector3(image.At(x * 3 % image.Width, y * 3 % image.Height)[y * 3 / image.Height]),
            2 => image.At(x, y) * channels[(x / dot % 2) + (y / dot % 2)] * 1.8f,
            _ => new Vector3(image.At(x, y).Luma())
                + (new Vector3(2, -1.4f, 2) * (image.At(x * repeats % image.Width, y * 2 % image.Height).Y - 0.45f)),
        });
    }

    /// <summary>Bands of rows that slip sideways, as with lost synchronisation. Channels may slip apart.</summary>
    public static RgbImage RowShifts(RgbImage image, double strength, Func<double> random) =>
        image.SometimesTransposed(0.25, random, frame =>
        {
            var band = random.LogUniform(2, 50);
            var reach = Shift.At(strength) * frame.Scale() * (1.1 + (band / 10));
            var (share, split) = (random.Between(0.55, 1), random.OneOf(0, 0, 0.3));
            var result = frame.Copy();
            for (int top = 0, height; top < frame.Height; top += height)
            {
                height = frame.Scaled(band * random.Between(0.3, 1.7));
                var shift = random.Chance(share) ? (int)(reach * random.Normal()) : 0;
                var apart = (int)(split * shift);
                result.Fill(0, top, frame.Width, height, (x, y) =>
                {
                    var from = PixelOperations.Wrap(x + shift, frame.Width);
                    return new(frame.At(from - apart, y).X, frame.At(from, y).Y, frame.At(from + apart, y).Z);
                });
            }
            return result;
        });

    /// <summary>Two fields from different moments, woven into one frame.</summary>
    public static RgbImage Interlacing(RgbImage image, double strength, Func<double> random)
    {
        var line = image.Scaled(random.Between(1.6, 5));
        var move = new Vector2(random.Uniform(0.8, 1.8), random.Uniform(-0.4, 0.4)) * image.Scaled(Shift.At(strength));
        var gain = random.OneOf(1, 1, (float)(1 - (0.7 * strength)));
        return image.Generate((x, y) =>
            y / line % 2 == 0 ? image.At(x, y) : gain * image.At(x + (int)move.X, y + (int)move.Y));
    }

    /// <summary>Channels that are moved or scaled against each other, or chroma that is moved against luma.</summary>
    public static RgbImage Misregistration(RgbImage image, double strength, Func<double> random)
    {
        var distance = (float)Shift.At(strength) * image.Scale() * random.Uniform(0.6, 1.1);
        var (first, kind, channel) = (random.Direction() * distance, random.Below(5), random.Below(3));
        var second = random.OneOf(-first, Vector2.Zero, random.Direction() * distance);
        var centre = image.Size() / 2;
        return image.Generate((x, y) =>
        {
            var colour = image.At(x, y);
            var radial = (new Vector2(x, y) - centre) * distance / (160 * image.Scale());
            if (kind == 0)
            {
                var moved = image.At(x + (int)(3 * first.X), y + (int)(3 * first.Y));
                return ((moved - new Vector3(moved.Luma())) * (1 + (3 * (float)strength))) + new Vector3(colour.Luma());
            }
            var (one, other) = kind == 1 ? (radial, -radial) : (first, second);
            colour[channel] = image.At(x + (int)one.X, y + (int)one.Y)[channel];
            colour[(channel + 1) % 3] = image.At(x + (int)other.X, y + (int)other.Y)[(channel + 1) % 3];
            return colour;
        });
    }

    /// <summary>A scanner whose feed sticks and jumps, so that rows are stretched, repeated and skipped.</summary>
    public static RgbImage FeedSlips(RgbImage image, double strength, Func<double> random) =>
        image.SometimesTransposed(0.35, random, frame =>
        {
            var (band, share) = (random.LogUniform(35, 110), new Severity(0.1, 0.4, 0.8, 1).At(strength));
            var repeats = random.Chance(0.3);
            var result = frame.Copy();
            for (int top = 0, height; top < frame.Height; top += height)
            {
                height = frame.Scaled(band * random.Between(0.5, 1.5));
                var (start, period) = (top, repeats ? Math.Max(1, height / random.Integer(2, 5)) : 1);
                if (random.Chance(share))
                    result.Fill(0, top, frame.Width, height, (x, y) => frame.At(x, start + ((y - start) % period)));
            }
            return result;
        });

    /// <summary>Runs of pixels that are sorted by brightness.</summary>
    public static RgbImage SortedPixels(RgbImage image, double strength, Func<double> random) =>
        image.SometimesTransposed(0.5, random, frame =>
        {
            var run = new Severity(5, 20, 70, 220).At(strength) * frame.Scale() * random.Between(0.7, 1.5);
            var (sign, band) = (random.Sign(), frame.Scaled(random.LogUniform(1, 4)));
            var (colours, keys) = (new Vector3[frame.Width], new int[frame.Width]);
            return frame.Generate((x, y) =>
            {
                if (x == 0 && y % band == 0)
                    SortRow(y);
                return colours[x];
            });

            void SortRow(int y)
            {
                for (var x = 0; x < frame.Width; x++)
                {
                    colours[x] = frame.At(x, y);
                    keys[x] = (sign * (int)(255 * colours[x].Luma()) * frame.Width) + x;
                }
                for (int left = 0, length; left < frame.Width; left += length)
                {
                    length = Math.Min(frame.Width - left, 1 + (int)(run * random.Between(0.2, 1.8)));
                    Array.Sort(keys, colours, left, length);
                }
            }
        });
}
