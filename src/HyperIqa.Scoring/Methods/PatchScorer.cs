using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods;

/// <summary>Scores whole images with a network that scores patches: it sizes, crops and tiles them.</summary>
internal sealed class PatchScorer : IImageScorer
{
    private const int GridSide = 5;

    private readonly string name;
    private readonly ModelInfo info;
    private readonly bool knowsFaults;
    private readonly IQualityNetwork network;
    private readonly ScoringOptions options;
    private readonly Preprocessing steps;

    public PatchScorer(
        ModelFile model, ModelTraits traits, IQualityNetwork network, Engine engine, ComputeOptions compute,
        ScoringOptions options)
    {
        name = model.Name;
        info = model.Info;
        knowsFaults = traits.KnowsFaults;
        this.network = network;
        this.options = options;
        Engine = engine;
        if (network is IOracleNetwork && !options.ScoresRows)
        {
            network.Dispose();
            throw new BiqaException(
                $"{name}: this model scores an image only beside its reference. Test it with biqa eval on a data set "
                + "that has references, or use a blind model.");
        }
        steps = info.Preprocessing with
        {
            Sampling = options.Sampling ?? info.Preprocessing.Sampling,
            MinSide = Math.Max(info.Preprocessing.MinSide, PatchSize),
        };
        if (options.ChangesSize)
            steps = steps with { ShortSide = options.ShortSide, Width = null, Height = null };
        Warnings = [.. FindWarnings(compute)];
    }

    public Engine Engine { get; }

    public IReadOnlyList<string> Warnings { get; }

    public int PatchSize => network.PatchSize;

    /// <inheritdoc cref="IModelKind.DescribeOptions"/>
    public static string DescribeOptions(ModelInfo info, ScoringOptions asked)
    {
        var size = asked.NativeSize ? "native size"
            : (asked.ShortSide ?? info.Preprocessing.ShortSide) is { } side ? $"size {side}" : "its own size";
        var sampling = asked.Sampling ?? info.Preprocessing.Sampling;
        return $"{size}, {sampling.ToString().ToLowerInvariant()} sampling"
            + (sampling == Sampling.Crops ? $", seed {asked.Seed}" : "");
    }

    public bool MovesScale(int width, int height)
    {
        int Shrunk(int? side) => Math.Min(Math.Min(width, height), side ?? int.MaxValue);
        return options.ChangesSize
            && (Shrunk(options.ShortSide) != Shrunk(info.Preprocessing.ShortSide)
                || info.Preprocessing.Width is not null);
    }

    public ScorerInput Read(ImageDecoder decode, ImageReadOptions limits, bool explain)
    {
        var shrunk = limits with { ShortSide = steps.ShortSide is { } side ? Math.Max(side, steps.MinSide) : null };
        if (!explain)
            return new ScorerInput(decode(shrunk));
        var fullSize = decode(limits).Pixels;
        return new ScorerInput(SizedImage.Of(fullSize, shrunk), fullSize);
    }

    public ImageScore Score(ScorerInput input, bool map, bool explain, CancellationToken cancel)
    {
        var sized = ImageSizing.Apply(input.Image.Pixels, steps);
        var scores = steps.Sampling == Sampling.Windows
            ? Tiles.Score(network, sized, map, cancel)
            : network.ScoreCrops(sized, Corners(sized));
        cancel.ThrowIfCancellationRequested();
        return Summarise(scores) with
        {
            Map = map ? QualityMap.Of(scores.Local, PatchSize, sized.Width, sized.Height, info.Scale.Apply) : null,
            Pictures = map ? Tiles.Draw(network, sized, cancel) : [],
            Diagnosis = explain ? Diagnose(input.FullSize!, sized, scores) : Diagnosis.None,
        };
    }

    /// <summary>Only an <see cref="IOracleNetwork"/> is shown the row's reference.</summary>
    public ImageScore? ScoreRow(RatedImage row)
    {
        if (network is not IOracleNetwork oracle)
            return null;
        var reference = row.Reference ?? throw new BiqaException(
            $"{name}: this model scores an image only beside its reference, and {row.Name} has none. "
            + "Name a column of them with --reference-column.");
        return Summarise(Tiles.Score(oracle, ImagePair.Read(row.Path, reference, steps)));
    }

    public Dictionary<string, double>? Measure(string path, string reference)
    {
        if (!network.Measures)
            return null;
        var pair = ImagePair.Read(path, reference, steps);
        return Tiles.Measure(network, pair.Image, pair.Reference);
    }

    public void Dispose() => network.Dispose();

    private IEnumerable<string> FindWarnings(ComputeOptions compute)
    {
        var trained = info.Preprocessing.Sampling;
        if ((steps.Sampling == Sampling.Windows) != (trained == Sampling.Windows))
        {
            yield return $"this model was trained for {trained.ToString().ToLowerInvariant()} sampling. "
                + "With another, its scores shift and agree less with people.";
        }
        if (compute.Precision == Precision.Bf16 && Engine.Precision == "fp32")
            yield return "bf16 needs libtorch, which this install lacks, so the scores are in fp32.";
    }

    private ImageScore Summarise(PatchScores scores)
    {
        var output = scores.Patches.Average(patch => (double)patch.Output);
        var deviation = scores.Patches.Average(patch => (double?)patch.Deviation);
        return new ImageScore(
            info.Scale.Apply(output), scores.Embedding, Map: null, deviation * Math.Abs(info.Scale.Factor))
        {
            IsFinite = double.IsFinite(output + (deviation ?? 0)),
        };
    }

    private Diagnosis Diagnose(RgbImage image, RgbImage sized, PatchScores scores)
    {
        var fullSize = knowsFaults && image.ShortSide >= FaultRules.LargeShrink * sized.ShortSide
            ? network.ScoreCrops(image, DetailPatches.Find(image, PatchSize)).Severities
            : [];
        var output = scores.Patches.Average(patch => patch.Output);
        return Diagnosis.Of(output, scores.Severities, fullSize, image.ShortSide);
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
