using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Training;

/// <summary>The training rows as a network takes them: images at one size, and scores on one scale.</summary>
internal sealed class TrainingImages
{
    private readonly IReadOnlyList<RatedImage> rows;
    private readonly Preprocessing sizing;

    public TrainingImages(TrainingJob job, Preprocessing sizing)
    {
        rows = job.Dataset.Images;
        this.sizing = sizing;
        Scale = ScaleOf(job);
    }

    public int Count => rows.Count;

    /// <summary>From a target back to the data set's scale and direction.</summary>
    public ScoreScale Scale { get; }

    /// <summary>Larger images are shrunk to this, here and in scoring.</summary>
    public int ShortSide => sizing.ShortSide!.Value;

    /// <summary>
    /// Decodes every image, so that a bad one stops the training before its first step. Their median short side,
    /// within the limits, becomes <see cref="ShortSide"/>.
    /// </summary>
    public static TrainingImages Survey(TrainingJob job, int maxSide, int minSide)
    {
        var largest = new Preprocessing(Sampling.Windows, maxSide, MinSide: minSide);
        var sides = new TrainingImages(job, largest).Check(job);
        return new TrainingImages(job, largest with { ShortSide = sides.Order().ElementAt(sides.Length / 2) });
    }

    /// <summary>An image as a model with this preprocessing will be given it.</summary>
    public static RgbImage Read(string path, Preprocessing sizing) =>
        ImageSizing.Apply(ImageReader.Read(path, new ImageReadOptions { ShortSide = sizing.ShortSide }), sizing);

    /// <summary>Scores are held within the <see cref="RatingScale"/> of the job's first data set.</summary>
    public static ScoreScale ScaleOf(TrainingJob job)
    {
        var dataset = job.Dataset;
        dataset.RequireSpread();
        var scores = dataset.Images.Where(image => image.Set == 0).Select(image => image.Mos).ToArray();
        var (min, max, mean) = (scores.Min(), scores.Max(), scores.Average());
        var deviation = Math.Sqrt(scores.Average(score => (score - mean) * (score - mean)));
        var (low, high) = RatingScale.Of(new ScoreRange(min, max), deviation);
        return new ScoreScale(
            low, high, dataset.HigherIsBetter, mean, dataset.HigherIsBetter ? deviation : -deviation, Clamp: true);
    }

    /// <summary>With mean 0 and deviation 1 over the rows, and higher for better.</summary>
    public float Target(int index) => (float)((rows[index].Mos - Scale.Offset) / Scale.Factor);

    public RgbImage Read(int index) => Read(rows[index].Path, sizing);

    /// <summary>Decodes every image, so that a bad one stops the training before its first step.</summary>
    /// <returns>The short side of each.</returns>
    public int[] Check(TrainingJob job) => job.Map("checking images", Count, index => Read(index).ShortSide);
}
