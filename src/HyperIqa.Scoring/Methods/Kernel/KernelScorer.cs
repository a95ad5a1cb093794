using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Scoring.Methods.Kernel;

/// <summary>Scores an image by kernel regression on a vision transformer's features of all of it.</summary>
internal sealed class KernelScorer : IImageScorer
{
    private readonly IVitEngine transformer;
    private readonly TokenGrid grid;
    private readonly VitFeatures extractor;
    private readonly Func<string, float[]>? cached;
    private readonly Lazy<RbfRegression> quality;
    private readonly ScoreScale scale;

    public KernelScorer(
        ModelFile model, KernelForm form, RunningTransformer backbone, ComputeOptions compute, ScoringOptions options)
    {
        transformer = backbone.Transformer;
        Engine = backbone.Engine;
        grid = new TokenGrid(form.Tokens, options.NativeSize ? int.MaxValue : options.ShortSide);
        extractor = new VitFeatures(transformer, grid);
        cached = backbone.Cached?.Invoke(extractor);
        quality = new(() => new RbfRegression(form.Quality, model.Tensors));
        scale = model.Info.Scale;
        Warnings = [.. FindWarnings(compute, options)];
    }

    public Engine Engine { get; }

    public IReadOnlyList<string> Warnings { get; }

    public int PatchSize => VitLayout.PatchSide;

    public bool MovesScale(int width, int height) =>
        grid.SizeFor(width, height) != (grid with { ShortSide = null }).SizeFor(width, height);

    public ScorerInput Read(ImageDecoder decode, ImageReadOptions limits, bool explain) =>
        new(decode(extractor.Reading(limits)));

    public ImageScore Score(ScorerInput input, bool map, bool explain)
    {
        List<PatchScore> windows = [];
        void AddWindow(Corner corner, float[] features) => windows.Add(new(corner, (float)Output(features)));
        var output = Output(extractor.Extract(input.Image, map ? AddWindow : null));
        return Summarise(output) with
        {
            Map = map ? MapOf(windows, input.Image.Pixels) : null,
            Faults = explain ? FaultRules.Name(output, [], [], input.Image.ShortSide) : [],
        };
    }

    public ImageScore? ScoreRow(RatedImage row) => cached is null ? null : Summarise(Output(cached(row.Path)));

    public void Dispose() => transformer.Dispose();

    private static IEnumerable<string> FindWarnings(ComputeOptions compute, ScoringOptions options)
    {
        if (options.Sampling is not null)
            yield return "a kernel model sees the whole image at once, so --sampling does nothing.";
        if (compute.Precision != Precision.Auto && !options.ReuseFeatures)
            yield return "a kernel model always computes in int8, so the precision that was asked for does nothing.";
    }

    private double Output(float[] features) => quality.Value.Predict(features)[0];

    private ImageScore Summarise(double output) =>
        new(scale.Apply(output), Embedding: [], Map: null) { IsFinite = double.IsFinite(output) };

    private QualityMap MapOf(List<PatchScore> windows, RgbImage image) => QualityMap.Of(
        windows, VitFeatures.WindowSide * PatchSize, Math.Max(image.Width, PatchSize),
        Math.Max(image.Height, PatchSize), scale.Apply);
}
