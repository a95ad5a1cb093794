using System.Numerics;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Frames that hold no picture, or only part of one.</summary>
internal static class FlatFrames
{
    private static readonly Severity LostShare = new(0.06, 0.3, 0.55, 0.92);

    private static readonly string[] Notices =
    [
        "No image", "NO PHOTO", "Image not found", "Coming soon", "600 x 400", "Photo unavailable", "404", "Loading...",
        "NO SIGNAL", "Preview", "No picture yet", "PLACEHOLDER",
    ];

    /// <summary>A lens cap, a wall, an empty canvas or a web site's placeholder.</summary>
    public static RgbImage Whole(int width, int height, double strength, Func<double> random)
    {
        var colour = random.OneOf(
            Colour.Black, Colour.White, Colour.Grey(random()), Colour.Grey(random.Between(0.75, 0.96)),
            Colour.Any(random), Colour.Any(random), Colour.Any(random));
        var faintness = 1 - (0.7 * strength);
        var gradient = random.Chance(0.4) ? random.Between(0.03, 0.2) * faintness : 0;
        var frame = Gradient(width, height, colour, gradient, angle: random.Between(0, Math.Tau));
        if (random.Chance(0.45))
            Placeholder(frame, random).Paint(frame, colour.Contrasting, random.Between(0.4, 1) * faintness);
        return frame;
    }

    /// <summary>What a decoder leaves of a file that was cut short: it stops at a block, and fills the rest.</summary>
    public static RgbImage Part(RgbImage image, double strength, Func<double> random)
    {
        var grey = Colour.Grey(128 / 255.0);
        // Planes of luma and chroma that are all zero show as this green.
        var green = new Colour(0, 135 / 255.0, 0);
        var fill = random.OneOf(grey, grey, grey, grey, Colour.Black, Colour.Black, green, Colour.Any(random));
        // A photo that is stored on its side or upside down loses another edge than the bottom.
        var isSideways = random.Chance(0.15);
        var isReversed = random.Chance(isSideways ? 0.5 : 0.1);
        var block = random.OneOf(1, 4, 8, 16);

        var (lineCount, lineLength) = isSideways ? (image.Width, image.Height) : (image.Height, image.Width);
        var wholeLines = (int)(lineCount * (1 - LostShare.At(strength))) / block * block;
        var lastBlockEnd = random.Below(lineLength) / block * block;
        byte[] levels = [.. Enumerable.Range(0, 3).Select(channel => Tone.ToByte(255 * fill[channel]))];
        var pixels = (byte[])image.Pixels.Clone();
        for (var line = wholeLines; line < lineCount; line++)
        {
            var place = isReversed ? lineCount - 1 - line : line;
            for (var along = line < wholeLines + block ? lastBlockEnd : 0; along < lineLength; along++)
            {
                var (x, y) = isSideways ? (place, along) : (along, place);
                levels.CopyTo(pixels.AsSpan(((y * image.Width) + x) * 3));
            }
        }
        return image with { Pixels = pixels };
    }

    /// <param name="change">From one side of the frame to the other, with white as 1.</param>
    private static RgbImage Gradient(int width, int height, Colour colour, double change, double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        var pixels = new byte[width * height * 3];
        for (int y = 0, at = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
            {
                var shade = change * ((cos * (((double)x / width) - 0.5)) + (sin * (((double)y / height) - 0.5)));
                for (var channel = 0; channel < 3; channel++)
                    pixels[at++] = Tone.ToByte(255 * (colour[channel] + shade));
            }
        }
        return new RgbImage(width, height, pixels);
    }

    /// <summary>A few words, an icon, or an icon above words.</summary>
    private static Stencil Placeholder(RgbImage frame, Func<double> random)
    {
        var stencil = new Stencil(frame.Width, frame.Height);
        var centre = new Vector2(frame.Width, frame.Height) / 2;
        var (hasIcon, hasWords) = random.OneOf((false, true), (false, true), (true, false), (true, true));
        if (hasIcon)
        {
            var size = (float)random.Between(0.07, 0.16) * frame.ShortSide;
            DrawIcon(stencil, centre - new Vector2(0, hasWords ? size / 2 : 0), size, random);
            centre.Y += 1.4f * size;
        }
        if (hasWords)
        {
            var notice = random.OneOf(Notices);
            Lettering.Any(random.Between(0.03, 0.09) * frame.ShortSide, random)
                .FittedTo(notice, 0.8 * frame.Width)
                .Write(stencil, notice, centre);
        }
        return stencil;
    }

    /// <summary>A landscape in a frame, a camera, or a circle that is struck through.</summary>
    private static void DrawIcon(Stencil stencil, Vector2 centre, float size, Func<double> random)
    {
        var icon = random.OneOf(
            "-10,-8 10,-8 10,8 -10,8 -10,-8; -10,-5 -4,2 1,-4 4,-1 10,-7; 5,4,1.5,1.5,0,360",
            "-10,-7 10,-7 10,5 5,5 3,8 -3,8 -5,5 -10,5 -10,-7; 0,-1,4,4,0,360",
            "0,0,9,9,0,360; -6.3,-6.3 6.3,6.3");
        var radius = size * (float)random.Between(0.04, 0.1);
        var scale = new Vector2(size, -size) / 10;
        foreach (var (from, to) in StrokeFont.ParseStrokes(icon))
            stencil.AddLine(centre + (from * scale), centre + (to * scale), radius);
    }
}
