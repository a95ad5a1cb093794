using System.Globalization;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Tests.Methods;

public class HyperNetworkTests
{
    private static RgbImage Patch(string sample) => ImageReader.Read(Repository.Sample(sample)).Crop(0, 0, 224, 224);

    [Theory]
    [InlineData("windows")]
    [InlineData("crops")]
    public void Formula_weights_give_the_reference_scores(string sampling)
    {
        var options = new ScoringOptions { Sampling = Enum.Parse<Sampling>(sampling, ignoreCase: true) };
        using var scorer = new Scorer(FormulaWeights.Model, TinyModel.Cpu, options);
        var rows = File.ReadLines(Repository.Fixture("hyperiqa-formula-weights.csv")).Skip(1)
            .Select(line => line.Split(',')).ToList();

        Assert.Equal(4, rows.Count);
        Assert.All(rows, row =>
            Assert.Equal(double.Parse(row[1], CultureInfo.InvariantCulture), scorer.Score(Patch(row[0])).Score, 1e-4));
    }

    [Fact]
    public void The_papers_network_has_the_papers_size()
    {
        var learnt = new HyperArchitecture(ResNetLayout.ResNet50).Shapes().Where(
            pair => !pair.Key.Contains("running_"));

        Assert.Equal(27_375_369, learnt.Sum(pair => StoredTensor.CountOf(pair.Value)));
    }

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(true, true, true)]
    [InlineData(false, true, false)]
    [InlineData(true, false, true)]
    [InlineData(false, false, false)]
    public void On_one_patch_windows_equal_crops(bool multiScale, bool hyper, bool moments)
    {
        var model = TinyModel.Create(
            new(ResNetLayout.ResNet18, multiScale, hyper, moments ? Pooling.Moments : Pooling.Grid));
        using var network = new HyperMethod().Open(model, TinyModel.Cpu, reuseFeatures: false);
        var photo = ImageReader.Read(Repository.Sample("coffee.png"));

        var window = Assert.Single(network.ScoreWindows(photo.Crop(40, 8, 224, 224), dense: false).Patches);
        var crops = network.ScoreCrops(photo, [new Corner(300, 100), new Corner(40, 8)]).Patches;

        Assert.Equal(window.Output, crops[1].Output, 1e-5);
        Assert.NotEqual(window.Output, crops[0].Output, 1e-4);
        Assert.Equal(multiScale, model.Tensors.ContainsKey("res.lda1_fc.weight"));
        Assert.Equal(hyper, model.Tensors.ContainsKey("fc1w_conv.weight"));
    }

    [Fact]
    public void Windows_reach_both_edges_and_leave_no_gap()
    {
        for (var cells = 7; cells <= 32; cells++)
        {
            var offsets = Windows.EvenlySpaced(7, cells).Corners.Select(corner => corner.Left).ToList();

            Assert.Equal((0, cells - 7), (offsets[0], offsets[^1]));
            Assert.All(offsets.Zip(offsets.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 1, 7));
        }
    }

    [Fact]
    public void Bfloat16_gives_nearly_the_score_of_float32()
    {
        using var exact = Scorer.Open(TinyModel.Path, TinyModel.Cpu);
        using var fast = Scorer.Open(TinyModel.Path, Compute.Start(new ComputeOptions("cpu", Precision.Bf16)));
        var (expected, actual) = (exact.Score(Patch("chelsea.png")).Score, fast.Score(Patch("chelsea.png")).Score);

        Assert.Equal(expected, actual, 1.0);
        Assert.NotEqual(expected, actual);
    }
}
