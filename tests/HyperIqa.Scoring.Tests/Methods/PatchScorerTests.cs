using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Tests.Methods;

public class PatchScorerTests
{
    private static readonly ModelFile Model = FormulaWeights.Small();
    private static readonly ComputeOptions Cpu = new(Threads: 1);

    private static RgbImage Coffee => ImageReader.Read(Repository.Sample("coffee.png"));

    [Theory]
    [InlineData(4000, 3000, 667, 500)]
    [InlineData(300, 400, 300, 400)]
    [InlineData(1, 1, 224, 224)]
    [InlineData(100, 50, 448, 224)]
    [InlineData(1, 3000, 224, 4096)]
    public void Images_are_shrunk_to_the_trained_size_and_enlarged_to_a_patch(
        int width, int height, int newWidth, int newHeight)
    {
        var sized = ImageSizing.Apply(
            new RgbImage(width, height, new byte[width * height * 3]), new(Sampling.Windows, ShortSide: 500));

        Assert.Equal((newWidth, newHeight), (sized.Width, sized.Height));
    }

    [Fact]
    public void A_long_image_scores_as_the_mean_of_its_tiles()
    {
        using var scorer = new Scorer(Model, Cpu, new ScoringOptions { NativeSize = true });
        var strip = Resampler.Resize(Coffee, 1100, 224);

        var halves = scorer.Score(strip.Crop(0, 0, 550, 224)).Score + scorer.Score(strip.Crop(550, 0, 550, 224)).Score;

        Assert.Equal(halves / 2, scorer.Score(strip).Score, 1e-4);
    }

    [Fact]
    public void A_map_has_each_patchs_score_where_the_patch_is()
    {
        var map = QualityMap.Of(
            [new(new Corner(0, 0), 1), new(new Corner(224, 0), 3)], 224, 448, 224, output => output * 10);

        Assert.Equal(10, map.Scores[3], 0.01);
        Assert.Equal(30, map.Scores[^3], 0.01);
    }

    [Fact]
    public void Sampling_against_the_model_gets_a_warning()
    {
        using var own = new Scorer(Model, Cpu, new ScoringOptions { Sampling = Sampling.Windows });
        using var other = new Scorer(Model, Cpu, new ScoringOptions { Sampling = Sampling.Grid });

        Assert.Empty(own.Warnings);
        Assert.Contains("trained for windows", Assert.Single(other.Warnings));
    }

    [Fact]
    public void The_public_class_scores_a_file_and_its_bytes_alike()
    {
        using var folder = new TempFolder();
        Model.Write(folder["model.safetensors"]);
        var model = QualityModel.Load(folder["model.safetensors"]);
        var path = Repository.Sample("rocket.jpg");

        Assert.Equal(model.Score(path), model.Score(File.ReadAllBytes(path)));
        Assert.ThrowsAny<BiqaException>(() => model.Score("not an image"u8.ToArray()));
        model.Dispose();
        Assert.Throws<ObjectDisposedException>(() => model.Score(path));
    }
}
