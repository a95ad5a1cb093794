using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Scoring.Methods.Brisque;

/// <summary>Scores an image by kernel regression on its <see cref="BrisqueFeatures"/>.</summary>
internal sealed class BrisqueScorer(ModelFile model, ComputeOptions compute, ScoringOptions options)
    : StatisticsScorer(BrisqueKind.Method, compute, options)
{
    private readonly BrisqueFeatures extractor = new();
    private readonly RbfRegression regression = new(BrisqueKind.Regression, model.Tensors);
    private readonly ScoreScale scale = model.Info.Scale;

    protected override ImageScore Score(ScorerInput input, bool map, CancellationToken cancel)
    {
        List<PatchScore> windows = [];
        void AddWindow(Corner corner, float[] features) => windows.Add(new(corner, (float)Predict(features)));
        var output = Predict(extractor.Extract(input.Image, map ? AddWindow : null, cancel));
        return new ImageScore(scale.Apply(output), Embedding: [], Map: null)
        {
            Map = map ? MapOf(windows, output, input.Image.Pixels) : null,
            IsFinite = double.IsFinite(output),
        };
    }

    private double Predict(float[] features) => regression.Predict(features)[0];

    /// <summary>The regression learnt from whole images, so the windows are moved to the image's own level.</summary>
    private QualityMap MapOf(List<PatchScore> windows, double output, RgbImage image)
    {
        if (windows.Count == 0)
            return new QualityMap(1, 1, [(float)scale.Apply(output)]);
        var shift = output - windows.Average(window => window.Output);
        return QualityMap.Of(
            windows, BrisqueFeatures.WindowSide, image.Width, image.Height, local => scale.Apply(local + shift));
    }
}
