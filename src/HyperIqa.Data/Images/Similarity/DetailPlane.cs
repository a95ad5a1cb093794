using System.Numerics;

namespace HyperIqa.Data.Images.Similarity;

/// <summary>
/// The fine detail of a square thumbnail, in which faint detail counts nearly as much as strong edges. Otherwise two
/// pages with the same margins would pass for one.
/// </summary>
internal sealed class DetailPlane
{
    /// <summary>Detail of fewer grey levels than this is mostly noise, and counts for little.</summary>
    private const float Faint = 1.5f;

    /// <summary>How far an edge of the picture may have moved, as a share of its side.</summary>
    private const float MostCropped = 0.15f;

    private const int AlignmentSteps = 3;

    private readonly int side;
    private readonly float[] smooth, detail;

    private DetailPlane(float[] grey, int side)
    {
        this.side = side;
        smooth = Blur(grey);
        detail = Blur(smooth);
        for (var at = 0; at < detail.Length; at++)
        {
            var difference = smooth[at] - detail[at];
            detail[at] = difference / (Math.Abs(difference) + Faint);
        }
    }

    /// <summary>Lays one image over the other, allowing for a crop, and correlates their detail.</summary>
    /// <returns>Near 1 for the same picture, and near 0 for unrelated or flat ones.</returns>
    public static float Correlation(ImageSignature first, ImageSignature second)
    {
        var (fixedPlane, moving) = (Of(first), Of(second));
        var (coarse, coarseMoving) = (fixedPlane.Halved(), moving.Halved());
        var warp = Vector4.Zero;
        for (var step = 0; step < AlignmentSteps; step++)
            coarse.Align(coarseMoving, ref warp);
        fixedPlane.Align(moving, ref warp);
        return fixedPlane.Align(moving, ref warp);
    }

    private static DetailPlane Of(ImageSignature signature) =>
        new(Array.ConvertAll(signature.Bytes, level => (float)level), ImageSignature.Side);

    /// <summary>Takes one Gauss-Newton step of Lucas and Kanade's image registration.</summary>
    /// <param name="warp">The shift across and down, then the stretch across and down, as shares of a side.</param>
    /// <returns>The correlation before the step.</returns>
    private float Align(DetailPlane moving, ref Vector4 warp)
    {
        var centre = (side - 1) / 2f;
        Vector4 across = default, down = default, wider = default, taller = default, gradient = default;
        float product = 0, ownEnergy = 1, movingEnergy = 1;
        for (var y = 1; y < side - 1; y++)
        {
            var movedY = y + (warp.Y * side) + (warp.W * (y - centre));
            for (var x = 1; x < side - 1; x++)
            {
                var movedX = x + (warp.X * side) + (warp.Z * (x - centre));
                if (!(movedX >= 0.5f && movedY >= 0.5f && movedX <= side - 1.5f && movedY <= side - 1.5f))
                    continue;
                var at = (y * side) + x;
                var (own, moved) = (detail[at], moving.Sample(movedX, movedY));
                product += own * moved;
                ownEnergy += own * own;
                movingEnergy += moved * moved;

                var slopeX = (detail[at + 1] - detail[at - 1]) / 2;
                var slopeY = (detail[at + side] - detail[at - side]) / 2;
                var slopes = new Vector4(slopeX * side, slopeY * side, slopeX * (x - centre), slopeY * (y - centre));
                gradient += slopes * (own - moved);
                across += slopes * slopes.X;
                down += slopes * slopes.Y;
                wider += slopes * slopes.Z;
                taller += slopes * slopes.W;
            }
        }

        var isSlight = Math.Abs(warp.X) + (Math.Abs(warp.Z) / 2) <= MostCropped
            && Math.Abs(warp.Y) + (Math.Abs(warp.W) / 2) <= MostCropped;
        if (Matrix4x4.Invert(Matrix4x4.Create(across, down, wider, taller) + Matrix4x4.Identity, out var inverse))
            warp += Vector4.Transform(gradient, inverse);
        return isSlight ? product / MathF.Sqrt(ownEnergy * movingEnergy) : 0;
    }

    private float Sample(float x, float y)
    {
        var (left, top) = ((int)x, (int)y);
        var at = (top * side) + left;
        var upper = detail[at] + ((detail[at + 1] - detail[at]) * (x - left));
        var lower = detail[at + side] + ((detail[at + side + 1] - detail[at + side]) * (x - left));
        return upper + ((lower - upper) * (y - top));
    }

    private DetailPlane Halved()
    {
        var half = new float[side * side / 4];
        for (var y = 0; y < side; y++)
        {
            for (var x = 0; x < side; x++)
                half[(y / 2 * (side / 2)) + (x / 2)] += smooth[(y * side) + x] / 4;
        }
        return new DetailPlane(half, side / 2);
    }

    /// <summary>Each pass filters the rows by 1, 2, 1 and writes them as columns.</summary>
    private float[] Blur(float[] plane)
    {
        for (var pass = 0; pass < 2; pass++)
        {
            var turned = new float[side * side];
            for (var y = 0; y < side; y++)
            {
                var row = plane.AsSpan(y * side, side);
                var before = row[0];
                for (var x = 0; x < row.Length; before = row[x++])
                    turned[(x * side) + y] = (before + (2 * row[x]) + row[Math.Min(x + 1, side - 1)]) / 4;
            }
            plane = turned;
        }
        return plane;
    }
}
