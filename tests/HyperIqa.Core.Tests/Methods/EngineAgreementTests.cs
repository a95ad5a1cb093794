using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>TorchSharp defines the network, and ONNX Runtime must compute the same.</summary>
public class EngineAgreementTests
{
    private const double Points = 0.01;

    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("coffee.png")).Crop(9, 9, 341, 270);

    [Theory]
    [InlineData(true, true, true, "Windows")]
    [InlineData(true, true, false, "Windows")]
    [InlineData(false, false, false, "Crops")]
    [InlineData(true, true, false, "Grid")]
    public void A_float_model_gives_the_same_score_map_and_embedding(
        bool multiScale, bool hyper, bool moments, string sampling)
    {
        var architecture = new HyperArchitecture(
            ResNetLayout.ResNet18, multiScale, hyper, moments ? Pooling.Moments : Pooling.Grid, Standardised: moments);
        var model = TinyModel.Uneven(TinyModel.Create(architecture));
        var steps = new Preprocessing(Enum.Parse<Sampling>(sampling), Patches: 3);
        model = model with { Info = model.Info with { Preprocessing = steps } };

        var (onnx, torch) = (Score(model, inLibtorch: false), Score(model, inLibtorch: true));

        Assert.Equal(torch.Score, onnx.Score, Points);
        Assert.Equal(torch.Map!.Scores, onnx.Map!.Scores, (a, b) => Math.Abs(a - b) < Points);
        Assert.Equal(torch.Embedding, onnx.Embedding, (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.True(torch.Map.Scores.Max() - torch.Map.Scores.Min() > 5 * Points);
    }

    private static ImageScore Score(ModelFile model, bool inLibtorch)
    {
        using var scorer = new Scorer(model, TinyModel.Cpu, new ScoringOptions { InLibtorch = inLibtorch });
        return scorer.Score(Photo, map: true);
    }
}
