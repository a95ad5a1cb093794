using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods.Kernel;

/// <summary>Scores an image by kernel regression on a vision transformer's features of its views.</summary>
internal sealed class KernelScorer : IImageScorer
{
    /// <summary>Of the patches that a form of one view looks at in full size. It does not shrink them.</summary>
    private const int DetailSide = 224;

    /// <summary>The whole view shows nothing of a fault that is seen only at 100 %, and so dilutes it.</summary>
    private const float DetailGain = 1.6f;

    private readonly IVitEngine transformer;
    private readonly TokenGrid grid;
    private readonly DetailView? detail;
    private readonly bool looksAtFullSize;
    private readonly VitFeatures extractor;
    private readonly Func<string, float[]>? cached;
    private readonly bool knowsFaults;
    private readonly Task<KernelHeads> heads;
    private readonly ScoreScale scale;

    public KernelScorer(
        ModelFile model, KernelForm form, RunningTransformer backbone, ComputeOptions compute, ScoringOptions options)
    {
        transformer = backbone.Transformer;
        Engine = backbone.Engine;
        detail = form.Detail is null ? null : options.Screen with { TileSide = form.TileSide };
        grid = new TokenGrid(
            form.Tokens, detail is not null ? null : options.NativeSize ? int.MaxValue : options.ShortSide);
        looksAtFullSize = options.LooksAtFullSize;
        extractor = new VitFeatures(transformer, grid, detail);
        cached = backbone.Cached?.Invoke(extractor);
        knowsFaults = KernelArchitecture.Of(model).KnowsFaults;
        heads = Task.Run(() => new KernelHeads(model, form, knowsFaults));
        scale = model.Info.Scale;
        Warnings = [.. FindWarnings(compute, options)];
    }

    public Engine Engine { get; }

    public IReadOnlyList<string> Warnings { get; }

    public int PatchSize => VitLayout.PatchSide;

    public bool MovesScale(int width, int height) => detail is null
        ? grid.SizeFor(width, height) != (grid with { ShortSide = null }).SizeFor(width, height)
        : detail.SizeFor(width, height) != new DetailView(detail.TileSide).SizeFor(width, height);

    /// <summary>A large JPEG is decoded a second time at full size, so that this cannot change the score.</summary>
    public ScorerInput Read(ImageDecoder decode, ImageReadOptions limits, bool explain)
    {
        var image = decode(extractor.Reading(limits));
        var hidesDetail = detail is null
            ? image.ShortSide >= FaultRules.LargeShrink * Math.Max(image.Pixels.ShortSide, FaultRules.SmallSide)
            : looksAtFullSize && detail.HidesDetail(image.Width, image.Height);
        var (whole, tiles) = extractor.ViewsOf(image.Pixels);
        var fullSize = explain && knowsFaults && hidesDetail ? decode(limits).Pixels : null;
        return new(image with { Pixels = whole }, fullSize) { Detail = tiles, SeenSide = image.Pixels.ShortSide };
    }

    public ImageScore Score(ScorerInput input, bool map, bool explain, CancellationToken cancel)
    {
        List<PatchScore> windows = [];
        var ofDetail = extractor.OfDetail(input.Detail);
        void AddWindow(Corner corner, float[] features) =>
            windows.Add(new(corner, (float)Predict([.. features, .. ofDetail]).Output));
        var ofWhole = extractor.OfWhole(input.Image.Pixels, map ? AddWindow : null, cancel);
        var outputs = Predict([.. ofWhole, .. ofDetail], FlatColour.Fills(input.Image.Pixels));
        return Summarise(outputs) with
        {
            Map = map ? MapOf(windows, outputs.Output, input.Image.Pixels) : null,
            Diagnosis = explain ? Diagnose(outputs, ofWhole, input) : Diagnosis.None,
        };
    }

    public ImageScore? ScoreRow(RatedImage row) => cached is null ? null : Summarise(Predict(cached(row.Path)));

    public void Dispose() => transformer.Dispose();

    private static IEnumerable<string> FindWarnings(ComputeOptions compute, ScoringOptions options)
    {
        if (options.Sampling is not null)
            yield return "a kernel model sees the whole image at once, so --sampling does nothing.";
        if (compute.Precision != Precision.Auto && !options.ReuseFeatures)
            yield return ComputeOptions.UnusedPrecision(KernelArchitecture.Method, "int8");
    }

    private KernelOutputs Predict(float[] features, bool isFlat = false) =>
        heads.GetAwaiter().GetResult().Predict(features, isFlat);

    private ImageScore Summarise(KernelOutputs outputs) =>
        new(scale.Apply(outputs.Output), Embedding: [], Map: null) { IsFinite = double.IsFinite(outputs.Output) };

    private Diagnosis Diagnose(KernelOutputs outputs, float[] ofWhole, ScorerInput input)
    {
        float[] SeveritiesAt(RgbImage image, Corner corner) =>
            Predict(extractor.OfWhole(image.Crop(corner.Left, corner.Top, DetailSide, DetailSide))).Severities;
        float[] AtFullSize(RgbImage image) => detail is null
            ? Vectors.Mean(Array.ConvertAll(DetailPatches.Find(image, DetailSide), at => SeveritiesAt(image, at)))
            : Array.ConvertAll(
                Predict([.. ofWhole, .. extractor.OfDetail(detail.Of(image))]).Severities, each => each * DetailGain);
        var details = input.FullSize is { } fullSize ? AtFullSize(fullSize) : [];
        return Diagnosis.Of(outputs.Output, outputs.Severities, details, input.Image.ShortSide, outputs.IsPenalised);
    }

    /// <summary>
    /// A window shows too little to be judged alone, so the windows are moved to the image's own level.
    /// </summary>
    private QualityMap MapOf(List<PatchScore> windows, double output, RgbImage image)
    {
        var shift = output - windows.Average(window => window.Output);
        return QualityMap.Of(
            windows, VitFeatures.WindowSide * PatchSize, Math.Max(image.Width, PatchSize),
            Math.Max(image.Height, PatchSize), local => scale.Apply(local + shift));
    }
}
