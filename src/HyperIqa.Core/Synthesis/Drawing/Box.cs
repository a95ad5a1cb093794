using System.Numerics;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>A rectangle, in pixels.</summary>
internal readonly record struct Box(float Left, float Top, float Width, float Height)
{
    public float Right => Left + Width;

    public float Bottom => Top + Height;

    public float ShortSide => Math.Min(Width, Height);

    public Vector2 Centre => At(0.5f, 0.5f);

    public static Box Around(Vector2 centre, float width, float height) =>
        new(centre.X - (width / 2), centre.Y - (height / 2), width, height);

    public static Box Around(Vector2 centre, float side) => Around(centre, side, side);

    /// <summary>The top left corner is (0, 0), and the bottom right (1, 1).</summary>
    public Vector2 At(float across, float down) => new(Left + (across * Width), Top + (down * Height));

    public Vector2 At(Vector2 shares) => At(shares.X, shares.Y);

    /// <summary>All four are shares of this box.</summary>
    public Box Part(float left, float top, float width, float height) =>
        new(Left + (left * Width), Top + (top * Height), width * Width, height * Height);

    public Box Inset(float margin) =>
        Around(Centre, Math.Max(1, Width - (2 * margin)), Math.Max(1, Height - (2 * margin)));

    /// <summary>What is left below this many pixels.</summary>
    public Box Below(float height) => new(Left, Top + height, Width, Math.Max(0, Height - height));

    /// <summary>What is left to the right of this many pixels.</summary>
    public Box After(float width) => new(Left + width, Top, Math.Max(0, Width - width), Height);

    /// <summary>Row by row.</summary>
    public Box[] Grid(int columns, int rows)
    {
        var cells = new Box[columns * rows];
        for (var at = 0; at < cells.Length; at++)
            cells[at] = Part((float)(at % columns) / columns, (float)(at / columns) / rows, 1f / columns, 1f / rows);
        return cells;
    }

    /// <summary>As many rows of this height as fit.</summary>
    public Box[] Rows(float height)
    {
        var count = (int)(Height / height);
        return (this with { Height = count * height }).Grid(1, count);
    }
}
