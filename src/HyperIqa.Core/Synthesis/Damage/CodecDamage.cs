using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Real coders at their worst settings, and decoders that are given broken data.</summary>
internal static class CodecDamage
{
    private static readonly Severity LostShare = new(0.08, 0.25, 0.5, 0.9);

    /// <summary>Even WebP's lowest quality is passable at full size, so it is applied to a smaller copy.</summary>
    public static RgbImage WebP(RgbImage image, double strength, Func<double> random)
    {
        var factor = new Severity(1, 0.62, 0.34, 0.18).At(strength) * random.Between(0.85, 1.1) / image.Scale();
        var quality = (int)Math.Round(new Severity(25, 4, 1, 1).At(strength));
        return image.WhileResized(Math.Min(1, factor), small => Coding.Decode(Coding.WebP(small, quality)));
    }

    public static RgbImage Jpeg2000(RgbImage image, double strength, Func<double> random)
    {
        var bytes = new Severity(9000, 2600, 1000, 380).At(strength) * random.Between(0.8, 1.1);
        return image.WhileResized(
            Math.Min(1, 0.6 / image.Scale()),
            small => Coding.Decode(Coding.Jpeg2000(small, 8 * bytes / (small.Width * small.Height))));
    }

    /// <summary>Saved several times, at other sizes, as an image is that was shared again and again.</summary>
    public static RgbImage RepeatedJpeg(RgbImage image, double strength, Func<double> random)
    {
        var quality = new Severity(55, 20, 9, 3).At(strength);
        var copy = image;
        for (var saves = random.Integer(2, 3); saves > 0; saves--)
        {
            copy = copy.Resized(Math.Min(1.2, random.Between(0.85 - (0.6 * strength), 0.95) / copy.Scale()));
            copy = Coding.Decode(Coding.Jpeg(copy, Math.Max(1, (int)(quality * random.Between(0.8, 1.3)))));
        }
        return Resampler.Resize(copy, image.Width, image.Height);
    }

    /// <summary>Overwrites, zeroes or drops runs of bytes in a JPEG's coded data, and decodes what is left.</summary>
    public static RgbImage JpegByteErrors(RgbImage image, double strength, Func<double> random)
    {
        const byte Marker = 0xFF;
        List<byte> coded = [.. Coding.Jpeg(image, random.Integer(50, 95), fullChroma: random.Chance(0.3))];
        var first = coded.ToArray().AsSpan().IndexOf([Marker, (byte)0xDA]) + 14;
        var way = random.Below(3);
        for (var runs = (int)new Severity(1, 2, 5, 20).At(strength); runs > 0; runs--)
        {
            var last = coded.Count - 3;
            var start = last - (int)((last - first) * Math.Min(1, 1.7 * LostShare.At(strength)) * random.Between(0.4, 1));

            // Markers stay as they are, since a decoder stops at one that it does not know.
            for (var at = Math.Min(start + (int)random.LogUniform(4, 300), last); at >= start; at--)
            {
                if (coded[at] == Marker || coded[at - 1] == Marker)
                    continue;
                if (way == 0)
                    coded.RemoveAt(at);
                else
                    coded[at] = (byte)(way == 1 ? 0 : random.Below(Marker));
            }
        }

        // The project's own reader refuses a damaged file.
        using var decoded = new MagickImage(coded.ToArray(), MagickFormat.Jpeg);
        using var pixels = decoded.GetPixelsUnsafe();
        return image with { Pixels = pixels.ToByteArray(PixelMapping.RGB)! };
    }

    /// <summary>After lost bytes, a JPEG's blocks land in the wrong place, and their mean colour is off.</summary>
    public static RgbImage JpegShift(RgbImage image, double strength, Func<double> random)
    {
        var block = image.Scaled(random.OneOf(4, 8, 16));
        var result = image.Copy();
        var top = image.Height * (1 - LostShare.At(strength));
        for (var breaks = random.OneOf(1, 1, 2, 3, 5); breaks > 0; breaks--)
        {
            var (row, column) = ((int)top / block * block, random.Below(image.Width) / block * block);
            var shift = (int)(image.Width * random.LogUniform(0.03, 0.5)) * random.Sign();
            var offset = Vector3.Normalize(random.Triple(-1, 1) + new Vector3(1e-3f))
                * (float)(0.08 + (0.45 * strength)) * random.Uniform(0.7, 1.3);
            result.Fill(0, row, image.Width, image.Height, (x, y) => y < row + block && x < column
                ? result.At(x, y)
                : image.At(PixelOperations.Wrap(x + shift, image.Width), y) + offset);
            top += (image.Height - top) * random.Between(0.15, 0.5);
        }
        return result;
    }

    /// <summary>A video decoder that repeats the last good row, in one piece or in columns of blocks.</summary>
    public static RgbImage StreamSmear(RgbImage image, double strength, Func<double> random) =>
        image.SometimesTransposed(0.2, random, frame =>
        {
            var width = random.OneOf(frame.Width, frame.Width, frame.Scaled(16), frame.Scaled(60));
            var spread = width < frame.Width ? random.Between(0.1, 0.6) : 0;
            int[] lastRows = [.. Enumerable.Range(0, (frame.Width / width) + 1).Select(_ =>
                (int)(frame.Height * (1 - (LostShare.At(strength) * (1 + random.Between(-spread, spread))))))];
            var source = random.Chance(0.3) ? frame.Blurred(3 * frame.Scale()) : frame;
            var drift = random.OneOf(Vector3.Zero, Vector3.Zero, random.Triple(-0.6, 0.6)) / frame.Height;
            var slant = random.OneOf(0, 0, 0, random.Between(-1, 1));
            return frame.Generate((x, y) => (y - lastRows[x / width]) is > 0 and var rows
                ? source.At(x + (int)(slant * rows), y - rows) + (drift * rows)
                : frame.At(x, y));
        });

    /// <summary>Motion vectors that are applied again and again to a frame whose key frame was lost.</summary>
    public static RgbImage MotionDrift(RgbImage image, double strength, Func<double> random)
    {
        var block = Math.Max(2, image.Scaled(random.OneOf(8, 16, 16, 24)));
        var (across, down) = (new RandomField(image, 110, 2, random), new RandomField(image, 110, 2, random));
        var mask = new RandomField(image, 160, 2, random).Mask(1.3 * LostShare.At(strength), 0.01f);
        var reach = image.Scaled(6 + (22 * strength));
        var tint = random.OneOf(0, 0.04, 0.08);
        var frame = image;
        for (var step = 0; step < 4; step++)
        {
            var previous = frame;
            frame = frame.Copy();
            foreach (var (left, top) in BlockDamage.Corners(image, block, block).Where(at => mask(at.X, at.Y) > 0.5))
            {
                var move = reach * (new Vector2(across[left, top], down[left, top]) + random.Pair(-0.4, 0.4));
                var residual = random.Triple(-tint, tint);
                frame.Fill(left, top, block, block, (x, y) => previous.At(x + (int)move.X, y + (int)move.Y) + residual);
            }
        }
        return frame;
    }

    /// <summary>An error in a predictive coder such as PNG's, which each later row inherits.</summary>
    public static RgbImage PredictionErrors(RgbImage image, double strength, Func<double> random)
    {
        var stride = image.Width * 3;
        var top = (int)(image.Height * (1 - LostShare.At(strength)));
        var chance = random.LogUniform(2, 30) / (image.Height - top + 1);
        var lean = 3 * random.Integer(0, 2);
        var errors = new byte[stride];
        var pixels = image.Copy().Pixels;
        for (var y = top; y < image.Height; y++)
        {
            errors.AsSpan(0, Math.Max(0, stride - lean)).CopyTo(errors.AsSpan(Math.Min(lean, stride)));
            for (var count = y == top ? 14 : random.Chance(chance) ? 1 : 0; count > 0; count--)
            {
                var error = (byte)random.Below(256);
                for (var at = random.Below(stride); at < stride; at += 3)
                    errors[at] += error;
            }
            for (var at = 0; at < stride; at++)
                pixels[(y * stride) + at] += errors[at];
        }
        return image with { Pixels = pixels };
    }

    /// <summary>The end of the file is missing, and the decoder shows an empty buffer in its place.</summary>
    public static RgbImage CutDownload(RgbImage image, double strength, Func<double> random)
    {
        var top = (int)(image.Height * (1 - (LostShare.At(strength) * random.Between(0.7, 1.1))));
        var fill = random.OneOf(new(0.5f), new(0.5f), new(0.75f), image.At(0, top) / 2, random.FillColour());
        var square = image.Scaled(random.Between(8, 20));
        var chequer = new Vector3(random.Chance(0.15) ? 0.2f : 0);
        return image.Generate(
            (x, y) => y < top ? image.At(x, y) : fill + (chequer * (((x / square) + (y / square)) % 2)));
    }
}
