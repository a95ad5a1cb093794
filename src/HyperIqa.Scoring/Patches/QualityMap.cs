namespace HyperIqa.Scoring.Patches;

/// <summary>Local scores on a grid of equal cells that covers the whole image.</summary>
/// <param name="Scores">Row by row, on the model's scale.</param>
internal sealed record QualityMap(int Columns, int Rows, float[] Scores)
{
    private const int CellPixels = 16;

    /// <summary>A cell is the mean of the patches around it, each weighing more the nearer its centre is.</summary>
    /// <param name="scale">Turns the network's output into a score.</param>
    public static QualityMap Of(
        IReadOnlyList<PatchScore> patches, int patchSize, int width, int height, Func<double, double> scale)
    {
        var (columns, rows) = (width / CellPixels, height / CellPixels);
        var (sums, weights) = (new double[columns * rows], new double[columns * rows]);
        var spread = patchSize / 5.0;

        IEnumerable<(int Cell, double Weight)> Reach(int start, int side, int cells)
        {
            var (centre, size) = (start + (patchSize / 2.0), (double)side / cells);
            var first = Math.Max(0, (int)((centre - patchSize) / size));
            return Enumerable.Range(first, Math.Min(cells - 1, (int)((centre + patchSize) / size)) - first + 1)
                .Select(cell => (cell, Math.Exp(-Math.Pow((((cell + 0.5) * size) - centre) / spread, 2) / 2)));
        }

        foreach (var (corner, output, _) in patches)
        {
            var across = Reach(corner.Left, width, columns).ToArray();
            foreach (var (row, down) in Reach(corner.Top, height, rows))
            {
                foreach (var (column, weight) in across)
                {
                    sums[(row * columns) + column] += weight * down * output;
                    weights[(row * columns) + column] += weight * down;
                }
            }
        }

        // Crops of a large image leave cells that no patch comes near.
        var mean = patches.Average(patch => patch.Output);
        return new QualityMap(
            columns, rows, [.. sums.Zip(weights, (sum, weight) => (float)scale(weight > 0 ? sum / weight : mean))]);
    }
}
