using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>An image trimmed to whole cells, and the windows to score in it.</summary>
/// <param name="Corners">Where each window starts in the untrimmed image, in pixels.</param>
/// <param name="ScoredWindowCount">How many windows, from the first, make the score. The rest are for a map.</param>
internal sealed record WindowedImage(RgbImage Image, Windows Windows, Corner[] Corners, int ScoredWindowCount)
{
    /// <param name="dense">Whether to add more windows, for a map.</param>
    public static WindowedImage Of(RgbImage image, bool dense)
    {
        const int cell = Windows.CellPixels;
        var (middle, origin) = Windows.WholeCells(image);
        var (rows, columns) = (middle.Height / cell, middle.Width / cell);
        var spaced = Windows.EvenlySpaced(rows, columns);
        var windows = dense
            ? spaced with { Corners = [.. spaced.Corners, .. Windows.Dense(rows, columns).Corners] }
            : spaced;
        var corners = windows.Corners.Select(
            at => new Corner(origin.Left + (at.Left * cell), origin.Top + (at.Top * cell)));
        return new WindowedImage(middle, windows, [.. corners], spaced.Corners.Count);
    }

    /// <param name="outputs">The network's, one for each window.</param>
    public PatchScores Scores(IEnumerable<float> outputs, float[] embedding)
    {
        PatchScore[] patches = [.. Corners.Zip(outputs, (at, output) => new PatchScore(at, output))];
        var local = patches.Length > ScoredWindowCount ? patches[ScoredWindowCount..] : patches;
        return new PatchScores(patches[..ScoredWindowCount], local, embedding);
    }
}
