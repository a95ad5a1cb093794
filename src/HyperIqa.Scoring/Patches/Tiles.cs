using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.Patches;

/// <summary>Scores an image in bounded memory, a tile at a time. Of a long strip it takes a sample.</summary>
internal static class Tiles
{
    public const int MaxSide = 1024;
    public const int MaxPictureSide = 2048;

    /// <summary>An image is scored whole up to this many times as long as its short side.</summary>
    public const int MaxAspect = 7;

    /// <summary>The fewest tiles that a sample has along a strip.</summary>
    public const int MinSample = 4;

    public static PatchScores Score(IQualityNetwork network, RgbImage image, bool dense, CancellationToken cancel) =>
        Score(image, tile => network.ScoreWindows(tile.Cut(image), dense), cancel);

    public static PatchScores Score(IOracleNetwork network, ImagePair pair) => Score(
        pair.Image,
        tile => network.ScoreBeside(tile.Cut(pair.Image), tile.Cut(pair.Reference)),
        CancellationToken.None);

    /// <summary>Joins the tiles' pictures, at the image's size or <see cref="MaxPictureSide"/>.</summary>
    public static IReadOnlyList<Picture> Draw(
        IQualityNetwork network, RgbImage image, CancellationToken cancel = default)
    {
        var scale = Math.Min(1, (double)MaxPictureSide / Math.Max(image.Width, image.Height));
        int Scaled(int place) => (int)Math.Ceiling((place * scale) - 1e-9);
        var (width, height) = (Scaled(image.Width), Scaled(image.Height));
        List<Picture> wholes = [];
        foreach (var tile in Of(image))
        {
            cancel.ThrowIfCancellationRequested();
            var (left, top) = (Scaled(tile.Columns.Start), Scaled(tile.Rows.Start));
            var (across, down) = (Scaled(tile.Columns.Next) - left, Scaled(tile.Rows.Next) - top);
            if (across == 0 || down == 0)
                continue;
            foreach (var (index, picture) in network.Draw(tile.Cut(image)).Index())
            {
                if (index == wholes.Count)
                    wholes.Add(picture with { Image = new RgbImage(width, height, new byte[width * height * 3]) });
                var part = Resampler.Resize(picture.Image, across, down).Pixels;
                for (var y = 0; y < down; y++)
                {
                    part.AsSpan(y * across * 3, across * 3)
                        .CopyTo(wholes[index].Image.Pixels.AsSpan((((top + y) * width) + left) * 3));
                }
            }
        }
        return wholes;
    }

    public static Dictionary<string, double> Measure(IQualityNetwork network, RgbImage image, RgbImage reference) =>
        Measures.Mean(Of(image).Select(tile => network.Measure(tile.Cut(image), tile.Cut(reference))));

    private static PatchScores Score(RgbImage image, Func<Tile, PatchScores> score, CancellationToken cancel)
    {
        List<PatchScores> tiles = [];
        foreach (var tile in Of(image))
        {
            cancel.ThrowIfCancellationRequested();
            tiles.Add(Moved(score(tile), tile));
        }
        return new PatchScores(
            [.. tiles.SelectMany(tile => tile.Patches)],
            [.. tiles.SelectMany(tile => tile.Local)],
            Vectors.Mean([.. tiles.Select(tile => tile.Embedding)]))
        {
            Severities = Vectors.Mean([.. tiles.Select(tile => tile.Severities)]),
        };
    }

    private static IEnumerable<Tile> Of(RgbImage image)
    {
        var most = Math.Max(MinSample, ((MaxAspect * image.ShortSide) + MaxSide - 1) / MaxSide);
        return from rows in Spans(image.Height, most)
               from columns in Spans(image.Width, most)
               select new Tile(columns, rows);
    }

    /// <summary>As few equal parts as fit, or an evenly spaced sample of them.</summary>
    private static IEnumerable<Part> Spans(int side, int most)
    {
        var count = (side + MaxSide - 1) / MaxSide;
        var taken = Math.Min(count, most);
        int Start(int index) => (int)((long)index * side / count);
        return Enumerable.Range(0, taken)
            .Select(place => place * (count - 1) / Math.Max(taken - 1, 1))
            .Select(index => new Part(Start(index), side / count, Start(index + 1)));
    }

    private static PatchScores Moved(PatchScores scores, Tile tile)
    {
        var (left, top) = (tile.Columns.Start, tile.Rows.Start);
        PatchScore[] Move(IEnumerable<PatchScore> patches) =>
            [.. patches.Select(
                patch => patch with { Corner = new Corner(patch.Corner.Left + left, patch.Corner.Top + top) })];

        return scores with { Patches = Move(scores.Patches), Local = Move(scores.Local) };
    }

    /// <param name="Next">Where the next part starts, which may be a pixel past this one's end.</param>
    private readonly record struct Part(int Start, int Length, int Next);

    private readonly record struct Tile(Part Columns, Part Rows)
    {
        public RgbImage Cut(RgbImage image) => image.Crop(Columns.Start, Rows.Start, Columns.Length, Rows.Length);
    }
}
