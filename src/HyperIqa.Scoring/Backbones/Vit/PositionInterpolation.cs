namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// Fits the learnt position embeddings to another grid of tokens, as PyTorch's bicubic resizing does.
/// </summary>
internal static class PositionInterpolation
{
    /// <summary>The parameter of Keys' cubic kernel.</summary>
    private const double A = -0.75;

    /// <returns>[rows × columns, side × side]: each token's share of each learnt embedding.</returns>
    public static float[] Matrix(int side, int rows, int columns)
    {
        var matrix = new float[rows * columns * side * side];
        var (down, across) = (Taps(side, rows), Taps(side, columns));
        for (var token = 0; token < rows * columns; token++)
        {
            foreach (var (row, rowWeight) in down[token / columns])
            {
                foreach (var (column, columnWeight) in across[token % columns])
                    matrix[(((token * side) + row) * side) + column] += (float)(rowWeight * columnWeight);
            }
        }
        return matrix;
    }

    private static (int Index, double Weight)[][] Taps(int side, int length)
    {
        var taps = new (int, double)[length][];
        for (var index = 0; index < length; index++)
        {
            var centre = ((index + 0.5) * side / length) - 0.5;
            var first = (int)Math.Floor(centre) - 1;
            taps[index] = new (int, double)[4];
            for (var tap = 0; tap < 4; tap++)
                taps[index][tap] = (Math.Clamp(first + tap, 0, side - 1), Cubic(Math.Abs(first + tap - centre)));
        }
        return taps;
    }

    private static double Cubic(double t) =>
        t <= 1 ? ((((A + 2) * t) - (A + 3)) * t * t) + 1 : (((((t - 5) * t) + 8) * t) - 4) * A;
}
