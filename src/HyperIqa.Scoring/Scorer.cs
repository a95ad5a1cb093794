using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Scoring;

/// <summary>Scores images with a model of any method. Several threads may use it at once.</summary>
internal sealed class Scorer : IDisposable
{
    private const int GridSide = 5;

    private readonly RunningNetwork running;
    private readonly IQualityNetwork network;
    private readonly Preprocessing steps;
    private readonly ScoringOptions options;
    private readonly string name;

    public Scorer(ModelFile model, ComputeOptions compute, ScoringOptions? options = null)
    {
        (name, Info, this.options) = (model.Name, model.Info, options ??= new ScoringOptions());
        running = Engines.Open(model, compute, options);
        network = running.Network;
        KnowsFaults = ModelKnowsFaults(model);
        if (compute.Precision == HyperIqa.Precision.Bf16 && Precision == "fp32")
            PrecisionWarning = "bf16 needs libtorch, which this install lacks, so the scores are in fp32.";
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

    /// <summary>Where it runs, such as cpu or cuda:0.</summary>
    public string Device => running.Device;

    /// <summary>What it computes in: fp32, bf16 or int8.</summary>
    public string Precision => running.Precision;

    /// <summary>Set when it cannot compute in the precision that was asked for.</summary>
    public string? PrecisionWarning { get; }

    /// <summary>How many images it is best to score at once.</summary>
    public int Workers => running.Workers;

    /// <summary>A model that does not can still call an image <see cref="Fault.Small"/>.</summary>
    public bool KnowsFaults { get; }

    /// <summary>Smaller images are enlarged to this.</summary>
    public int PatchSize => network.PatchSize;

    /// <summary>Reading with these shrinks a large photo while it is decoded.</summary>
    public ImageReadOptions ReadOptions => new()
    {
        MaxMegapixels = options.MaxMegapixels,
        ShortSide = steps.ShortSide is { } side ? Math.Max(side, steps.MinSide) : null,
    };

    /// <summary>For an image whose own size matters, as it does to its faults.</summary>
    public ImageReadOptions FullSizeReadOptions => ReadOptions with { ShortSide = null };

    /// <summary>A warning, when the sampling asked for is not the kind that the model was trained for.</summary>
    public string? Mismatch => (steps.Sampling == Sampling.Windows) == (Info.Preprocessing.Sampling == Sampling.Windows)
        ? null
        : $"this model was trained for {Info.Preprocessing.Sampling.ToString().ToLowerInvariant()} sampling. "
            + "With another, its scores shift and agree less with people.";

    /// <param name="model">A file, or <see cref="ModelFile.Builtin"/>.</param>
    public static Scorer Open(string model, ComputeOptions compute, ScoringOptions? options = null) =>
        new(ModelReader.Read(model), compute, options);

    /// <summary>As <see cref="KnowsFaults"/>, without opening the model.</summary>
    public static bool ModelKnowsFaults(ModelFile model) =>
        model.Info.Method == HyperArchitecture.Method && HyperArchitecture.Of(model).FaultExemplars > 0;

    /// <summary>
    /// Sets how many threads a score takes when it is started from the calling one, and loads what that needs.
    /// </summary>
    public void UseThreads(int count) => running.UseThreads(count);

    /// <summary>Reads and scores one file.</summary>
    public ImageScore Score(string path, bool map = false, bool explain = false) =>
        Score(ImageReader.Read(path, explain ? FullSizeReadOptions : ReadOptions), map, explain);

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

    /// <param name="explain">Whether to name the faults. Read the image with <see cref="FullSizeReadOptions"/>.</param>
    public ImageScore Score(RgbImage image, bool map = false, bool explain = false)
    {
        var sized = ImageSizing.Apply(image, steps);
        var scores = steps.Sampling == Sampling.Windows
            ? Tiles.Score(network, sized, map)
            : network.ScoreCrops(sized, Corners(sized));
        return Summarise(scores) with
        {
            Width = image.Width,
            Height = image.Height,
            Map = map ? QualityMap.Of(scores.Local, PatchSize, sized.Width, sized.Height, Info.Scale.Apply) : null,
            Pictures = map ? Tiles.Draw(network, sized) : [],
            Faults = explain ? NameFaults(image, sized, scores) : [],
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

    private Fault[] NameFaults(RgbImage image, RgbImage sized, PatchScores scores)
    {
        var fullSize = KnowsFaults && image.ShortSide >= FaultRules.LargeShrink * sized.ShortSide
            ? network.ScoreCrops(image, DetailPatches.Find(image, PatchSize)).Severities
            : [];
        var output = scores.Patches.Average(patch => patch.Output);
        return FaultRules.Name(output, scores.Severities, fullSize, image.ShortSide);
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
