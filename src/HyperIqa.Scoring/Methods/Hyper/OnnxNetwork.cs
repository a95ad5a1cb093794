using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>
/// A HyperIQA model in ONNX Runtime. The backbone and the heads are two graphs, and the taps are pooled between them,
/// since a graph would first have to widen every byte of an int8 map.
/// </summary>
internal sealed class OnnxNetwork(ModelFile model, IPooledBackbone backbone) : IQualityNetwork
{
    private readonly OnnxHeadSession heads = new(HyperArchitecture.Of(model), model.Tensors);
    private readonly ThreadLocal<int> threads = new(() => 1);

    public int PatchSize => HyperArchitecture.PatchSize;

    /// <summary>
    /// Sets how many threads a score takes when it is started from the calling one, and loads the graphs.
    /// </summary>
    public void UseThreads(int count)
    {
        if (threads.IsValueCreated && threads.Value == count)
            return;
        var loading = count > 1 ? Task.Run(() => heads.Session.Load(count)) : Task.CompletedTask;
        (backbone as OnnxBackbone)?.Session.Load(count);
        loading.GetAwaiter().GetResult();
        threads.Value = count;
    }

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        var windowed = WindowedImage.Of(image, dense);
        var scores = Score(windowed.Image, windowed.Windows, windowed.ScoredWindowCount);
        return windowed.Scores(scores.Outputs, scores.Embedding) with { Severities = scores.Severities };
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        var crops = corners
            .Select(at => Score(image.Crop(at.Left, at.Top, PatchSize, PatchSize), Windows.OfPatch, spaced: 1))
            .ToList();
        PatchScore[] patches = [.. corners.Zip(crops, (at, crop) => new PatchScore(at, crop.Outputs[0]))];
        return new PatchScores(patches, patches, Vectors.Mean(crops.ConvertAll(crop => crop.Embedding)))
        {
            Severities = Vectors.Mean(crops.ConvertAll(crop => crop.Severities)),
        };
    }

    public void Dispose()
    {
        backbone.Dispose();
        heads.Dispose();
        threads.Dispose();
    }

    private HeadScores Score(RgbImage image, Windows windows, int spaced) =>
        heads.Score(backbone.Extract(image, windows, threads.Value), windows, spaced, threads.Value);
}
