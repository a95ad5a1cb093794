using HyperIqa.Core.Methods;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Scoring;

/// <summary>Departures from the way that a model was trained to score.</summary>
internal sealed record ScoringOptions
{
    /// <summary>The short side that larger images are shrunk to.</summary>
    public int? ShortSide { get; init; }

    /// <summary>Never shrinks.</summary>
    public bool NativeSize { get; init; }

    public Sampling? Sampling { get; init; }

    /// <summary>Places the patches of <see cref="Weights.Sampling.Crops"/>.</summary>
    public int Seed { get; init; }

    public double MaxMegapixels { get; init; } = ImageReadOptions.DefaultMaxMegapixels;

    /// <summary>
    /// For a split's test rows: shares a frozen backbone's features with the trainings on other splits.
    /// </summary>
    public bool ReuseFeatures { get; init; }

    /// <summary>Whether a data set's rows are scored, which an <see cref="IOracleNetwork"/> needs.</summary>
    public bool ScoresRows { get; init; }
}

/// <param name="Embedding">See <see cref="PatchScores.Embedding"/>.</param>
/// <param name="Map">Null unless it was asked for.</param>
/// <param name="Deviation">How unsure the model is, on the score's scale, if it says.</param>
internal sealed record ImageScore(double Score, float[] Embedding, QualityMap? Map, double? Deviation = null)
{
    /// <summary>The method's own, when a map was asked for.</summary>
    public IReadOnlyList<Picture> Pictures { get; init; } = [];
}

/// <summary>Scores images with a model of any method. Several threads may use it at once.</summary>
internal sealed class Scorer : IDisposable
{
    private const int GridSide = 5;

    private readonly IQualityNetwork network;
    private readonly Preprocessing steps;
    private readonly ScoringOptions options;
    private readonly string name;

    public Scorer(ModelFile model, Compute compute, ScoringOptions? options = null)
    {
        var method = MethodTable.Of(model);
        method.Check(model);
        (name, Info, this.options) = (model.Name, model.Info, options ??= new ScoringOptions());
        network = method.Open(model, compute, options.ReuseFeatures);
        if (network is IOracleNetwork && !options.ScoresRows)
        {
            network.Dispose();
            throw new BiqaException(
                $"{name}: this model scores an image only beside its reference. Test it with biqa eval on a data set "
                + "that has references, or use a blind model.");
        }
        steps = Info.Preprocessing with
        {
            Sampling = options.Sampling ?? Info.Preprocessing.Sampling,
            MinSide = Math.Max(Info.Preprocessing.MinSide, PatchSize),
        };
        if (options.NativeSize || options.ShortSide is not null)
            steps = steps with { ShortSide = options.ShortSide, Width = null, Height = null };
    }

    public ModelInfo Info { get; }

    /// <summary>Smaller images are enlarged to this.</summary>
    public int PatchSize => network.PatchSize;

    /// <summary>Reading with these shrinks a large photo while it is decoded.</summary>
    public ImageReadOptions ReadOptions => new()
    {
        MaxMegapixels = options.MaxMegapixels,
        ShortSide = steps.ShortSide is { } side ? Math.Max(side, steps.MinSide) : null,
    };

    /// <summary>A warning, when the sampling asked for is not the kind that the model was trained for.</summary>
    public string? Mismatch => (steps.Sampling == Sampling.Windows) == (Info.Preprocessing.Sampling == Sampling.Windows)
        ? null
        : $"this model was trained for {Info.Preprocessing.Sampling.ToString().ToLowerInvariant()} sampling. "
            + "With another, its scores shift and agree less with people.";

    /// <param name="model">A file, or <see cref="ModelFile.Builtin"/>.</param>
    public static Scorer Open(string model, Compute compute, ScoringOptions? options = null) =>
        new(ModelFile.Read(model), compute, options);

    /// <summary>Reads and scores one file.</summary>
    public ImageScore Score(string path) => Score(ImageReader.Read(path, ReadOptions));

    /// <summary>Only an <see cref="IOracleNetwork"/> is shown the row's reference.</summary>
    public ImageScore Score(RatedImage row)
    {
        if (network is not IOracleNetwork oracle)
            return Score(row.Path);
        var reference = row.Reference ?? throw new BiqaException(
            $"{name}: this model scores an image only beside its reference, and {row.Name} has none. "
            + "Name a column of them with --reference-column.");
        return Summarise(Tiles.Score(oracle, ImagePair.Read(row.Path, reference, steps)));
    }

    /// <summary>It takes as many threads as <see cref="Compute.UseThreads"/> last set on the calling one.</summary>
    public ImageScore Score(RgbImage image, bool map = false)
    {
        image = ImageSizing.Apply(image, steps);
        var scores = steps.Sampling == Sampling.Windows
            ? Tiles.Score(network, image, map)
            : network.ScoreCrops(image, Corners(image));
        return !map ? Summarise(scores) : Summarise(scores) with
        {
            Map = QualityMap.Of(scores.Local, PatchSize, image.Width, image.Height, Info.Scale.Apply),
            Pictures = Tiles.Draw(network, image),
        };
    }

    /// <summary>See <see cref="IQualityNetwork.Measure"/>. Null, with nothing read, if the method has none.</summary>
    public Dictionary<string, double>? Measure(string path, string reference)
    {
        if (!network.Measures)
            return null;
        var pair = ImagePair.Read(path, reference, steps);
        return Tiles.Measure(network, pair.Image, pair.Reference);
    }

    public void Dispose() => network.Dispose();

    private ImageScore Summarise(PatchScores scores)
    {
        var output = scores.Patches.Average(patch => (double)patch.Output);
        var deviation = scores.Patches.Average(patch => (double?)patch.Deviation);
        if (!double.IsFinite(output + (deviation ?? 0)))
            throw new BiqaException($"{name}: it gives a score that is not a number. {ModelFile.Damaged}");
        return new ImageScore(
            Info.Scale.Apply(output), scores.Embedding, Map: null, deviation * Math.Abs(Info.Scale.Factor));
    }

    private Corner[] Corners(RgbImage image)
    {
        var (across, down) = (image.Width - PatchSize, image.Height - PatchSize);
        if (across == 0 && down == 0)
            return [default];
        var random = SeededRandom.For(options.Seed, "test crops");
        return steps.Sampling == Sampling.Crops
            ? [.. Enumerable.Range(0, steps.Patches).Select(
                _ => new Corner(random.Next(across + 1), random.Next(down + 1)))]
            : [.. Enumerable.Range(0, GridSide * GridSide).Select(index =>
                new Corner(index % GridSide * (across / GridSide), index / GridSide * (down / GridSide)))];
    }
}
