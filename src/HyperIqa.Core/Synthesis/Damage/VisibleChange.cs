using System.Numerics;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>How much a picture changed, measured on small copies so that what shrinking hides does not count.</summary>
/// <param name="Colour">The mean difference of the channel that differs most, with white as 1.</param>
/// <param name="Area">The share of pixels that plainly differ.</param>
/// <param name="Edges">
/// The difference of the gradients as a share of their sum, so that a sparse page counts too.
/// </param>
/// <param name="EdgesLost">The share of the original's edges that is gone, whatever colours the rest now have.</param>
/// <param name="Contrast">The strongest edges' height, as a multiple of what it was.</param>
/// <param name="Brightness">The mean luma afterwards.</param>
internal readonly record struct VisibleChange(
    double Colour, double Area, double Edges, double EdgesLost, double Contrast, double Brightness)
{
    private const double ViewSide = 250;

    public static RgbImage View(RgbImage image) =>
        image.Resized(Math.Min(1, ViewSide / PixelOperations.ReferenceSide / image.Scale()));

    /// <param name="before">From <see cref="View"/>, as <paramref name="after"/> is.</param>
    public static VisibleChange Between(RgbImage before, RgbImage after)
    {
        const float PlainDifference = 0.08f, ClearEdge = 0.1f, Grain = 0.02f;
        double colour = 0, area = 0, difference = 0, sum = 0, edges = 0, lost = 0, luma = 0;
        double oldPower = 0, newPower = 0;
        for (var y = 0; y < before.Height; y++)
        {
            for (var x = 0; x < before.Width; x++)
            {
                var (old, now) = (before.At(x, y), after.At(x, y));
                var change = Largest(now - old);
                colour += change;
                area += change > PlainDifference ? 1 : 0;
                luma += now.Luma();

                var (oldAcross, oldDown) = (before.At(x + 1, y) - old, before.At(x, y + 1) - old);
                var (newAcross, newDown) = (after.At(x + 1, y) - now, after.At(x, y + 1) - now);
                var (oldEdge, newEdge) = (Largest(oldAcross) + Largest(oldDown), Largest(newAcross) + Largest(newDown));
                difference += Largest(newAcross - oldAcross) + Largest(newDown - oldDown);
                sum += oldEdge + newEdge;
                var height = Math.Clamp(oldEdge - Grain, 0, ClearEdge);
                edges += height;
                lost += Math.Max(0, height - newEdge);
                oldPower += oldEdge * oldEdge * oldEdge * oldEdge;
                newPower += newEdge * newEdge * newEdge * newEdge;
            }
        }
        var count = before.Width * before.Height;
        // Without it, a change of one level on a flat picture would count as a change of all its edges.
        var floor = 0.001 * count;
        var contrast = Math.Pow((newPower + 1e-6) / (oldPower + 1e-6), 0.25);
        var (edgeChange, edgesLost) = (difference / (sum + floor), lost / (edges + (floor / 5)));
        return new(colour / count, area / count, edgeChange, edgesLost, contrast, luma / count);
    }

    /// <summary>True for charts, pages and logos: half is flat colour, or most is one colour of paper.</summary>
    public static bool IsGraphic(RgbImage image)
    {
        var step = Math.Max(1, image.Scaled(7));
        var places = BlockDamage.Corners(image, step, step).ToList();
        var flat = places.Count(at => Largest(image.At(at.X + 2, at.Y + 2) - image.At(at.X, at.Y)) < 0.002f);
        var colours = places.Select(at => image.At(at.X, at.Y)).OrderBy(colour => colour.Luma()).ToList();
        var median = colours[colours.Count / 2];
        var paper = median.Luma() > 0.5 ? colours.Count(colour => Largest(colour - median) < 0.05f) : 0;
        return flat > 0.5 * places.Count || paper > 0.65 * places.Count;
    }

    /// <summary>The greatest severity, from 0 to 1, that this much change can justify.</summary>
    public double SeverityLimit(DamageFamily family, bool isGraphic)
    {
        return family.Fault switch
        {
            Fault.Dark => Math.Max(Share(1 - Contrast, 0.15, 0.7), isGraphic ? 0 : Share(Colour, 0.04, 0.2)),
            Fault.LowContrast => Share(1 - Contrast, 0.15, 0.7),
            Fault.Overexposed when isGraphic => Share(EdgesLost, 0.2, 0.6),
            _ when isGraphic && family.OnlyRecolours => Share(EdgesLost, 0.3, 0.7),
            Fault.Overexposed => Math.Min(Share(Colour, 0.03, 0.2), Share(Brightness, 0.3, 0.6)),
            Fault.ColourCast => Share(Colour, 0.03, 0.2),
            Fault.Blank => Math.Max(Share(Area, 0, 0.28), Share(EdgesLost, 0.6, 0.9)),
            Fault.Obstructed => Share(Area, 0.02, 0.28),
            // Sharpening only makes the lines of a graphic bolder.
            Fault.Oversharpened when isGraphic => Share(Colour, 0.02, 0.12),
            // A rank filter can move a logo's edges and leave them as sharp as they were.
            Fault.Blurry when isGraphic => Math.Min(Share(Edges, 0.08, 0.33), Share(1 - Contrast, 0, 0.25)),
            Fault.Blurry => Share(Edges, 0.08, 0.33),
            Fault.Compressed when isGraphic => Share(Edges, 0.15, 0.55),
            Fault.Corrupted when isGraphic => Share(Edges, 0.1, 0.45),
            _ => Math.Max(Share(Edges, 0.08, 0.38), Share(Area, 0.02, 0.3)),
        };
    }

    private static double Share(double value, double none, double full) =>
        Math.Clamp((value - none) / (full - none), 0, 1);

    private static float Largest(Vector3 difference)
    {
        var sizes = Vector3.Abs(difference);
        return float.MaxNative(sizes.X, float.MaxNative(sizes.Y, sizes.Z));
    }
}
