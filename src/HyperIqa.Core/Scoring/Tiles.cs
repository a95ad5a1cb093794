using HyperIqa.Core.Methods;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Scoring;

/// <summary>Scores an image of any size in bounded memory, a tile at a time.</summary>
internal static class Tiles
{
    public const int MaxSide = 1024;

    public static PatchScores Score(IQualityNetwork network, RgbImage image, bool dense)
    {
        var tiles = (
            from rows in Spans(image.Height)
            from columns in Spans(image.Width)
            let tile = image.Crop(columns.Start, rows.Start, columns.Length, rows.Length)
            select Moved(network.ScoreWindows(tile, dense), columns.Start, rows.Start)).ToArray();
        return new PatchScores(
            [.. tiles.SelectMany(tile => tile.Patches)],
            [.. tiles.SelectMany(tile => tile.Local)],
            [.. tiles[0].Embedding.Select((_, index) => tiles.Average(tile => tile.Embedding[index]))]);
    }

    /// <summary>As few equal parts as fit.</summary>
    private static IEnumerable<(int Start, int Length)> Spans(int side)
    {
        var count = (side + MaxSide - 1) / MaxSide;
        return Enumerable.Range(0, count).Select(index => ((int)((long)index * side / count), side / count));
    }

    private static PatchScores Moved(PatchScores tile, int left, int top)
    {
        PatchScore[] Move(IEnumerable<PatchScore> patches) =>
            [.. patches.Select(
                patch => patch with { Corner = new Corner(patch.Corner.Left + left, patch.Corner.Top + top) })];

        return tile with { Patches = Move(tile.Patches), Local = Move(tile.Local) };
    }
}
