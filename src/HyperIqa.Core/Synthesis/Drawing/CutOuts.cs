using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Sharp pieces of photos on plain ground, like product shots or a bird in a clear sky.</summary>
internal static class CutOuts
{
    public static RgbImage Draw(int width, int height, Func<RgbImage> photo, Func<double> random)
    {
        var sky = Vector3.Lerp(new(0.25f, 0.48f, 0.82f), new(0.68f, 0.8f, 0.93f), (float)random());
        var ground = random.OneOf(
            Vector3.One, Vector3.One, Vector3.Zero, new(random.Uniform(0.7, 0.97)), sky, random.Triple(0.6, 1),
            random.Triple(0, 1));
        var canvas = new Canvas(width, height, ground);
        var frame = canvas.Bounds;
        if (ground != Vector3.Zero && ground != Vector3.One && random.Chance(0.6))
            canvas.Fill(Shapes.Rectangle(frame), frame, ground, ground + new Vector3(random.Uniform(-0.1, 0.2)));

        var count = random.OneOf(1, 1, 1, 1, 1, 2, 3);
        var hasShadow = ground != sky && random.Chance(0.4);
        foreach (var cell in frame.Grid(count, 1))
        {
            var source = photo();
            var side = Math.Min(cell.ShortSide * random.LogUniform(0.1 * count, 0.8), 0.8f * source.ShortSide);
            var narrowness = random.Uniform(0.45, 1);
            var size = side * random.OneOf(Vector2.One, new(1, narrowness), new(narrowness, 1));
            var room = new Vector2(cell.Width, cell.Height) - size;
            var offset = room * random.OneOf(Vector2.Zero, random.Pair(-0.35, 0.35));
            var box = Box.Around(cell.Centre + offset, size.X, size.Y);
            if (hasShadow)
                Shadow(canvas, box.Part(-0.1f, 0.86f, 1.2f, 0.2f));
            canvas.Paste(MostDetailedPart(source, side, random), box, Outline(box, random));
        }
        return random.Chance(0.3) ? CameraDamage.Finish(canvas.Image, random) : canvas.Image;
    }

    private static RgbImage MostDetailedPart(RgbImage photo, float leastSide, Func<double> random)
    {
        var side = Math.Min(photo.ShortSide, (int)Math.Max(leastSide + 2, photo.ShortSide * random.Between(0.35, 0.8)));
        var corner = Vector2.Clamp(
            SubjectShape.MostDetailedPlace(photo) - new Vector2(side / 2),
            Vector2.Zero,
            photo.Size() - new Vector2(side));
        return photo.Crop((int)corner.X, (int)corner.Y, side, side);
    }

    private static Vector2[] Outline(Box box, Func<double> random) => random.Chance(0.35)
        ? Shapes.Vase(box, random)
        : random.OneOf(Shapes.Ellipse(box), Shapes.Rectangle(box, box.ShortSide / 6), Shapes.Lobed(box, random));

    private static void Shadow(Canvas canvas, Box box)
    {
        var half = new Vector2(box.Width, box.Height) / 2;
        canvas.Fill(Shapes.Rectangle(box), (x, y) => canvas.Image.At(x, y)
            * (1 - (0.35f * PixelOperations.SmoothStep(1, 0.2f, ((new Vector2(x, y) - box.Centre) / half).Length()))));
    }
}
