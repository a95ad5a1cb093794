using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Blocks, rectangles and polygons that hold the wrong pixels.</summary>
internal static class BlockDamage
{
    private const int OperationCount = 10;

    private static readonly Severity Share = new(0.015, 0.1, 0.33, 0.85);

    public static IEnumerable<(int X, int Y)> Corners(RgbImage image, int width, int height)
    {
        for (var y = 0; y < image.Height; y += height)
        {
            for (var x = 0; x < image.Width; x += width)
                yield return (x, y);
        }
    }

    public static RgbImage Shuffle(RgbImage image, double strength, Func<double> random)
    {
        var reach = random.OneOf(0.12, 1);
        return ChangeBlocks(image, 1.5 * Share.At(strength), random.LogUniform(14, 110), random, (left, top) =>
        {
            var move = image.Size() * random.Pair(-reach, reach);
            return (x, y) => image.At(
                PixelOperations.Wrap(x + (int)move.X, image.Width),
                PixelOperations.Wrap(y + (int)move.Y, image.Height));
        });
    }

    public static RgbImage Lose(RgbImage image, double strength, Func<double> random)
    {
        var (fill, isShared) = (random.FillColour(), random.Chance(0.6));
        return ChangeBlocks(image, 0.8 * Share.At(strength), random.LogUniform(8, 70), random, (_, _) =>
        {
            var colour = isShared ? fill : random.FillColour();
            return (_, _) => colour;
        });
    }

    /// <summary>One or two operations, drawn at random, on each of many blocks.</summary>
    public static RgbImage RandomOperations(RgbImage image, double strength, Func<double> random)
    {
        int[] operations = [random.Below(OperationCount), random.Below(OperationCount)];
        return ChangeBlocks(image, 1.3 * Share.At(strength), random.LogUniform(10, 80), random, (left, top) =>
            Operation(image, random.OneOf(operations), left, top, random));
    }

    public static RgbImage PasteRectangles(RgbImage image, double strength, Func<double> random)
    {
        var count = random.Integer(5, 30);
        var side = MathF.Sqrt(1.4f * (float)Share.At(strength) / count);
        var aspect = random.OneOf(1, 1, 3, 0.4f);
        var shared = random.Chance(0.6) ? random.Below(OperationCount) : (int?)null;
        var result = image.Copy();
        for (var index = 0; index < count; index++)
        {
            var size = image.Size() * side * random.Pair(0.5, 1.6) * new Vector2(aspect, 1 / aspect);
            var corner = (image.Size() - size) * random.Pair(0, 1);
            var (left, top) = ((int)corner.X, (int)corner.Y);
            var operation = Operation(image, shared ?? random.Below(OperationCount), left, top, random);
            result.Fill(left, top, (int)size.X + 1, (int)size.Y + 1, operation);
        }
        return result;
    }

    /// <summary>Failing video memory: one small pattern, repeated on a regular grid.</summary>
    public static RgbImage MemoryPattern(RgbImage image, double strength, Func<double> random)
    {
        var (dot, columns, rows) =
            (image.Scaled(random.LogUniform(2, 9)), random.Integer(4, 12), random.Integer(4, 12));
        Vector3[] colours = [random.Hue(), random.FillColour()];
        var pattern =
            Enumerable.Range(0, columns * rows).Select(_ => (Draw: random(), Colour: random.OneOf(colours))).ToList();
        var region = new RandomField(image, 200, 1, random).Mask(random.Between(0.6, 1), 0.01f);
        var (share, tile) = (Share.At(strength), dot * columns);
        return image.Generate((x, y) =>
        {
            var (draw, colour) = pattern[(y / dot % rows * columns) + (x / dot % columns)];
            return draw < share && region(x / tile * tile, y / tile * tile) > 0.5 ? colour : image.At(x, y);
        });
    }

    /// <summary>The long thin triangles of a graphics card that has wrong vertices.</summary>
    public static RgbImage StrayTriangles(RgbImage image, double strength, Func<double> random)
    {
        var result = image.Copy();
        var (apex, sharesApex) = (image.Size() * random.Pair(0.1, 0.9), random.Chance(0.5));
        var operation = random.Below(OperationCount);
        for (var count = (int)new Severity(1, 4, 12, 26).At(strength); count > 0; count--)
        {
            var origin = sharesApex ? apex : image.Size() * random.Pair(0, 1);
            var direction = Vector2.Normalize((image.Size() * random.Pair(0.1, 0.9)) - origin + new Vector2(1e-2f));
            var spread = random.LogUniform(0.03, 0.25);
            var paint = Operation(image, operation, (int)origin.X, (int)origin.Y, random);
            for (var y = 0; y < image.Height; y++)
            {
                for (var x = 0; x < image.Width; x++)
                {
                    var (across, down) = (x - origin.X, y - origin.Y);
                    var aside = MathF.Abs((across * direction.Y) - (down * direction.X));
                    if (aside < spread * ((across * direction.X) + (down * direction.Y)))
                        result.Set(x, y, paint(x, y));
                }
            }
        }
        return result;
    }

    /// <returns>The wrong colour of each pixel in a region that starts at this corner.</returns>
    private static Func<int, int, Vector3> Operation(RgbImage image, int kind, int left, int top, Func<double> random)
    {
        var colour = random.FillColour();
        var offset = random.Triple(-0.6, 0.6);
        var (fromX, fromY) = (random.Below(image.Width), random.Below(image.Height));
        var period = image.Scaled(random.LogUniform(2, 10));
        var wave = random.Pair(0, 1.2) / image.Scale();
        return kind switch
        {
            0 => (_, _) => colour,
            1 => (x, y) => Vector3.One - image.At(x, y),
            2 => (x, y) => image.At(x, y) + offset,
            3 => (_, _) => random.Triple(0, 1),
            4 => (x, y) => image.At(
                PixelOperations.Wrap(x + fromX, image.Width), PixelOperations.Wrap(y + fromY, image.Height)),
            5 => (x, _) => image.At(x, top) + (offset / 4),
            6 => (x, y) => image.At(fromX + y - top, fromY + x - left),
            7 => (x, y) => image.At(x, y) + (offset * MathF.Cos(wave.X * (x - left)) * MathF.Cos(wave.Y * (y - top))),
            8 => (x, y) => ((x / period) + (y / period)) % 2 == 0 ? colour : image.At(x, y),
            _ => (_, y) => image.At(left, y) * (Vector3.One + offset),
        };
    }

    /// <summary>Changes a share of the blocks: scattered, in runs along rows, or in clusters.</summary>
    private static RgbImage ChangeBlocks(
        RgbImage image, double share, double side, Func<double> random, Func<int, int, Func<int, int, Vector3>> change)
    {
        var (width, height) = (image.Scaled(side * random.OneOf(1, 1, 1, 2)), image.Scaled(side));
        var cell = (float)side * (side > 45 ? Vector2.One : random.OneOf(Vector2.One, new(10, 1), new(3)));
        var field = new RandomField(image, cell, 1, random);
        var corners = Corners(image, width, height).OrderBy(at => field[at.X, at.Y]).ToList();
        var result = image.Copy();
        foreach (var (left, top) in corners.Take((int)Math.Ceiling(share * corners.Count)))
            result.Fill(left, top, width, height, change(left, top));
        return result;
    }
}
