using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Training;

/// <summary>The training rows as a network takes them: images at one size, and scores on one scale.</summary>
internal sealed class TrainingImages
{
    private static readonly (double Min, double Max)[] UsualScales = [(0, 1), (1, 5), (0, 5), (0, 10), (0, 100)];

    private readonly IReadOnlyList<RatedImage> rows;
    private readonly int minSide;

    private TrainingImages(IReadOnlyList<RatedImage> rows, ScoreScale scale, int shortSide, int minSide) =>
        (this.rows, Scale, ShortSide, this.minSide) = (rows, scale, shortSide, minSide);

    public int Count => rows.Count;

    /// <summary>From a target back to the data set's scale and direction.</summary>
    public ScoreScale Scale { get; }

    /// <summary>
    /// The images' median short side, within the limits. Larger images are shrunk to it, here and in scoring.
    /// </summary>
    public int ShortSide { get; }

    /// <summary>Decodes every image, so that a bad one stops the training before its first step.</summary>
    public static TrainingImages Survey(TrainingJob job, int maxSide, int minSide)
    {
        var (rows, scale) = (job.Dataset.Images, ScaleOf(job.Dataset));
        var options = new ImageReadOptions { ShortSide = maxSide };
        var sides = job.Map(
            "checking images", rows.Count, index => ImageReader.Read(rows[index].Path, options).ShortSide);
        return new TrainingImages(rows, scale, Math.Max(sides.Order().ElementAt(sides.Length / 2), minSide), minSide);
    }

    /// <summary>
    /// Scores are held within the first usual scale that holds the data set's, or else near those. Of several data
    /// sets, the first gives the scale.
    /// </summary>
    public static ScoreScale ScaleOf(Dataset dataset)
    {
        dataset.RequireSpread();
        var scores = dataset.Images.Where(image => image.Set == 0).Select(image => image.Mos).ToArray();
        var (min, max, mean) = (scores.Min(), scores.Max(), scores.Average());
        var deviation = Math.Sqrt(scores.Average(score => (score - mean) * (score - mean)));
        var (low, high) = UsualScales.FirstOrDefault(
            usual => usual.Min <= min && max <= usual.Max, (Min: min - deviation, Max: max + deviation));
        return new ScoreScale(
            low, high, dataset.HigherIsBetter, mean, dataset.HigherIsBetter ? deviation : -deviation, Clamp: true);
    }

    /// <summary>With mean 0 and deviation 1 over the rows, and higher for better.</summary>
    public float Target(int index) => (float)((rows[index].Mos - Scale.Offset) / Scale.Factor);

    public RgbImage Read(int index) => ImageSizing.Apply(
        ImageReader.Read(rows[index].Path, new ImageReadOptions { ShortSide = ShortSide }),
        new Preprocessing(Sampling.Windows, ShortSide, MinSide: minSide));
}
