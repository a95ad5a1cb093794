using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring;

/// <summary>Scores images with a model of any kind, on the calling thread. Several may use it at once.</summary>
internal sealed class Scorer : IDisposable
{
    private readonly IImageScorer scorer;
    private readonly ImageReadOptions limits;
    private readonly string name;

    public Scorer(ModelFile model, ComputeOptions compute, ScoringOptions? options = null)
    {
        options ??= new ScoringOptions();
        compute.RequireKnownDevice();
        name = model.Name;
        Info = model.Info;
        limits = options.Limits;
        var kind = ModelKinds.Check(model, options.Fast);
        Traits = kind.Describe(model);
        scorer = kind.Open(model, compute, options);
    }

    public ModelInfo Info { get; }

    public ModelTraits Traits { get; }

    /// <inheritdoc cref="Engine.Device"/>
    public string Device => scorer.Engine.Device;

    /// <inheritdoc cref="Engine.Precision"/>
    public string Precision => scorer.Engine.Precision;

    /// <inheritdoc cref="Engine.Workers"/>
    public int Workers => scorer.Engine.Workers;

    /// <inheritdoc cref="IImageScorer.Warnings"/>
    public IReadOnlyList<string> Warnings => scorer.Warnings;

    /// <inheritdoc cref="IImageScorer.PatchSize"/>
    public int PatchSize => scorer.PatchSize;

    /// <param name="model">A file, or a model's name.</param>
    public static Scorer Open(string model, ComputeOptions compute, ScoringOptions? options = null) =>
        new(ModelReader.Read(model), compute, options);

    /// <inheritdoc cref="Engine.UseThreads"/>
    public void UseThreads(int count) => scorer.Engine.UseThreads(count);

    /// <inheritdoc cref="IImageScorer.MovesScale"/>
    public bool MovesScale(int width, int height) => scorer.MovesScale(width, height);

    /// <summary>Decodes the image. It uses no GPU, so any number of threads may do it.</summary>
    public ScorerInput Read(ImageDecoder decode, bool explain = false) => scorer.Read(decode, limits, explain);

    /// <inheritdoc cref="IImageScorer.Score"/>
    public ImageScore Score(
        ScorerInput input, bool map = false, bool explain = false, CancellationToken cancel = default) =>
        Checked(scorer.Score(input, map, explain, cancel)) with
        {
            Width = input.Image.Width,
            Height = input.Image.Height,
        };

    /// <summary>Reads and scores one file.</summary>
    public ImageScore Score(string path, bool map = false, bool explain = false) =>
        Score(Read(options => ImageReader.ReadSized(path, options), explain) with { Name = path }, map, explain);

    public ImageScore Score(RgbImage image, bool map = false, bool explain = false) =>
        Score(Read(options => SizedImage.Of(image, options), explain), map, explain);

    public ImageScore Score(RatedImage row) => scorer.ScoreRow(row) is { } score ? Checked(score) : Score(row.Path);

    /// <inheritdoc cref="IImageScorer.Measure"/>
    public Dictionary<string, double>? Measure(string path, string reference) => scorer.Measure(path, reference);

    public void Dispose() => scorer.Dispose();

    private ImageScore Checked(ImageScore score) => score.IsFinite
        ? score
        : throw new BiqaException($"{name}: it gives a score that is not a number. {ModelFile.Damaged}");
}
