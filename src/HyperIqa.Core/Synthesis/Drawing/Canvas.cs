using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Paints antialiased polygons and lines. Colours are coded values from 0 to 1.</summary>
internal sealed class Canvas
{
    private const int SamplesPerRow = 4;

    private static readonly Matrix3x2 ToPixelCentres = Matrix3x2.CreateTranslation(0.5f, 0.5f);

    public Canvas(int width, int height, Vector3 background)
    {
        Image = new RgbImage(width, height, new byte[width * height * 3]);
        Image.Fill(0, 0, width, 1, (_, _) => background);
        for (var y = 1; y < height; y++)
            Image.Pixels.AsSpan(0, width * 3).CopyTo(Image.Pixels.AsSpan(y * width * 3));
    }

    public RgbImage Image { get; }

    public Box Bounds => new(0, 0, Image.Width, Image.Height);

    public void Blend(int x, int y, Vector3 colour, float opacity)
    {
        if (opacity > 0.002f)
            Image.Set(x, y, opacity >= 1 ? colour : Vector3.Lerp(Image.At(x, y), colour, opacity));
    }

    public void Fill(Box box, Vector3 colour, float radius = 0) => Fill(Shapes.Rectangle(box, radius), colour);

    public void Fill(Vector2[] polygon, Vector3 colour, float opacity = 1) => Fill(polygon, (_, _) => colour, opacity);

    public void Dot(Vector2 centre, float diameter, Vector3 colour) => Line(centre, centre, colour, diameter);

    /// <summary>A gradient from the top of the box to its bottom.</summary>
    public void Fill(Vector2[] polygon, Box box, Vector3 top, Vector3 bottom) =>
        Fill(polygon, (_, y) => Vector3.Lerp(top, bottom, (y - box.Top) / box.Height));

    /// <summary>By the even-odd rule.</summary>
    public void Fill(Vector2[] polygon, Func<int, int, Vector3> colourAt, float opacity = 1)
    {
        var (first, last) = (polygon.Aggregate(Vector2.Min), polygon.Aggregate(Vector2.Max));
        var (left, right) = (Math.Max(0, (int)first.X), Math.Min(Image.Width, (int)last.X + 1));
        if (right <= left)
            return;
        // The running sum of these steps is each pixel's coverage.
        var steps = new float[right - left + 2];
        var crossings = new List<float>();
        for (var y = Math.Max(0, (int)first.Y); y < Math.Min(Image.Height, last.Y); y++)
        {
            Array.Clear(steps);
            for (var sample = 0; sample < SamplesPerRow; sample++)
            {
                FindCrossings(polygon, y + ((sample + 0.5f) / SamplesPerRow), crossings);
                for (var index = 0; index < crossings.Count; index++)
                {
                    var x = Math.Clamp(crossings[index], left, right) - left;
                    var step = (index % 2 == 0 ? 1f : -1f) / SamplesPerRow;
                    steps[(int)x] += step * (1 - (x % 1));
                    steps[(int)x + 1] += step * (x % 1);
                }
            }
            var coverage = 0f;
            for (var x = left; x < right; x++)
            {
                coverage += steps[x - left];
                if (coverage > 0.002f)
                    Blend(x, y, colourAt(x, y), opacity * coverage);
            }
        }
    }

    /// <summary>A horizontal or vertical line of one crisp pixel.</summary>
    public void Rule(Vector2 from, Vector2 to, Vector3 colour)
    {
        var (corner, size) = (Vector2.Min(from, to), Vector2.Abs(to - from));
        Image.Fill((int)corner.X, (int)corner.Y, (int)size.X + 1, (int)size.Y + 1, (_, _) => colour);
    }

    public void Frame(Box box, Vector3 colour, float radius = 0) =>
        Stroke(Shapes.Transformed(Shapes.Rectangle(box, radius), ToPixelCentres), colour, 1, isClosed: true);

    public void Stroke(Vector2[] path, Vector3 colour, float width, bool isClosed = false)
    {
        for (var index = 1; index < path.Length + (isClosed ? 1 : 0); index++)
            Line(path[index - 1], path[index % path.Length], colour, width);
    }

    /// <summary>With round ends.</summary>
    public void Line(Vector2 from, Vector2 to, Vector3 colour, float width)
    {
        var (reach, along) = ((width / 2) + 0.5f, to - from);
        var (first, last) = (Vector2.Min(from, to) - new Vector2(reach), Vector2.Max(from, to) + new Vector2(reach));
        var inverseLength = 1 / Math.Max(along.LengthSquared(), 1e-6f);
        for (var y = Math.Max(0, (int)first.Y); y < Math.Min(Image.Height, last.Y); y++)
        {
            for (var x = Math.Max(0, (int)first.X); x < Math.Min(Image.Width, last.X); x++)
            {
                var offset = new Vector2(x + 0.5f, y + 0.5f) - from;
                var share = float.ClampNative(Vector2.Dot(offset, along) * inverseLength, 0, 1);
                Blend(x, y, colour, reach - Vector2.Distance(offset, along * share));
            }
        }
    }

    /// <summary>Fills a box, or a polygon in it, with the middle of a photo. The photo is never enlarged.</summary>
    public void Paste(RgbImage photo, Box box, Vector2[]? polygon = null)
    {
        var factor = Math.Max(box.Width / photo.Width, box.Height / photo.Height);
        if (factor > 1)
            polygon = Shapes.Rectangle(Box.Around(box.Centre, box.Width / factor, box.Height / factor));
        var small = photo.Resized(Math.Min(1, factor));
        var corner = box.Centre - (small.Size() / 2);
        Fill(polygon ?? Shapes.Rectangle(box), (x, y) => small.At(x - (int)corner.X, y - (int)corner.Y));
    }

    private static void FindCrossings(Vector2[] polygon, float y, List<float> crossings)
    {
        crossings.Clear();
        var from = polygon[^1];
        foreach (var to in polygon)
        {
            if ((from.Y <= y) != (to.Y <= y))
                crossings.Add(float.Lerp(from.X, to.X, (y - from.Y) / (to.Y - from.Y)));
            from = to;
        }
        crossings.Sort();
    }
}
