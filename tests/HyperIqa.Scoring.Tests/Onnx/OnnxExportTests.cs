using System.Globalization;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Scoring.Tests.Onnx;

public sealed class OnnxExportTests
{
    private const double Points = 0.01;
    private static readonly RgbImage Coffee = ImageReader.Read(Repository.Sample("coffee.png"));
    private static readonly RgbImage Chelsea = ImageReader.Read(Repository.Sample("chelsea.png"));

    [Fact]
    public void A_windows_model_scores_any_size_and_any_batch_as_biqa_does()
    {
        var model = FormulaWeights.Small();
        using var session = Export(model);

        AssertSameScores(model, session, Coffee.Crop(0, 0, 224, 224));
        AssertSameScores(model, session, Coffee.Crop(9, 9, 341, 270), Chelsea.Crop(0, 0, 341, 270));
        // Two tiles that leave a column over, then more than three windows down.
        AssertSameScores(model, session, Resampler.Resize(Coffee, 1027, 224), Resampler.Resize(Chelsea, 1027, 224));
        AssertSameScores(model, session, Resampler.Resize(Chelsea, 230, 740));
        Assert.Throws<OnnxRuntimeException>(() => Run(session, Coffee.Crop(0, 0, 300, 223)));
    }

    [Fact]
    public void A_long_strip_is_scored_from_the_same_sample_of_tiles_as_in_biqa()
    {
        var model = FormulaWeights.Small();
        using var session = Export(model);

        AssertSameScores(model, session, Resampler.Resize(Coffee, 6200, 224));
    }

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(false, false, true)]
    public void Other_architectures_score_as_in_biqa(bool multiScale, bool hyper, bool standardised)
    {
        var model = FormulaWeights.Small(new(ResNetLayout.ResNet18, multiScale, hyper, Pooling.Grid, standardised));
        using var session = Export(model);

        AssertSameScores(model, session, Coffee.Crop(0, 0, 290, 256), Chelsea.Crop(0, 0, 290, 256));
    }

    [Fact]
    public void Regressions_count_once_for_each_tile_as_in_biqa()
    {
        using var folder = new TempFolder();
        var model = ModelReader.Read(SavedModel.Unpack(folder, "hyperiqa", format: 2));
        using var session = Export(model);

        AssertSameScores(model, session, Resampler.Resize(Coffee, 1027, 224), Resampler.Resize(Chelsea, 1027, 224));
    }

    [Fact]
    public void A_crops_model_takes_patches_and_gives_the_reference_scores()
    {
        var rows = File.ReadLines(Repository.Fixture("hyperiqa-formula-weights.csv")).Skip(1)
            .Select(line => line.Split(',')).ToList();
        using var session = Export(FormulaWeights.Model);

        var scores = Run(
            session, [.. rows.Select(row => ImageReader.Read(Repository.Sample(row[0])).Crop(0, 0, 224, 224))]);

        Assert.Equal([-1, 224, 224, 3], session.InputMetadata[ExportedModel.Input].Dimensions);
        Assert.Equal(4, scores.Length);
        Assert.All(scores, (score, row) =>
            Assert.Equal(double.Parse(rows[row][1], CultureInfo.InvariantCulture), score, 1e-4));
    }

    [Theory]
    [InlineData(500, 100)]
    [InlineData(100, 97.6159)]
    [InlineData(5, 5.3788)]
    public void Scores_are_held_to_the_scale(double unbent, double expected)
    {
        var model = FormulaWeights.Small();
        var scale = new ScoreScale(0, 100, HigherIsBetter: true, Offset: unbent, Factor: 0, Clamp: true);
        using var session = Export(model with { Info = model.Info with { Scale = scale } });

        Assert.Equal(expected, Assert.Single(Run(session, Coffee.Crop(0, 0, 224, 224))), 1e-4);
        Assert.Equal(expected, scale.Apply(0), 1e-4);
    }

    private static void AssertSameScores(ModelFile model, InferenceSession session, params RgbImage[] images)
    {
        using var scorer = new Scorer(model, new ComputeOptions(Threads: 1), new ScoringOptions { NativeSize = true });
        var expected = Array.ConvertAll(images, image => scorer.Score(image).Score);

        var actual = Run(session, images);

        Assert.Equal(images.Length, actual.Length);
        Assert.All(actual, (score, index) => Assert.Equal(expected[index], score, Points));
        if (expected is [var first, var second])
            Assert.NotEqual(first, second, 20 * Points);
    }

    private static InferenceSession Export(ModelFile model)
    {
        using var folder = new TempFolder();
        OnnxExport.Write(model, folder["model.onnx"]);
        OnnxSession.Start();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        return new InferenceSession(folder["model.onnx"], options);
    }

    private static float[] Run(InferenceSession session, params RgbImage[] images)
    {
        using var input = OrtValue.CreateTensorValueFromMemory(
            images.SelectMany(image => image.Pixels).ToArray(), [images.Length, images[0].Height, images[0].Width, 3]);
        using var options = new RunOptions();
        using var outputs = session.Run(options, [ExportedModel.Input], [input], [ExportedModel.Output]);
        return outputs[0].GetTensorDataAsSpan<float>().ToArray();
    }
}
