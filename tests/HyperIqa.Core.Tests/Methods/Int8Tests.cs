using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>The shipped HyperIQA model, which has an int8 backbone and both regressions.</summary>
public sealed class Int8Tests
{
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("coffee.png")).Crop(0, 0, 288, 224);
    private static readonly ModelFile Model = ModelReader.Read(ShippedModels.HyperIqa);

    [Fact]
    public void Its_score_is_the_same_at_any_threads_and_precision()
    {
        using var plain = new Scorer(Model, new ComputeOptions());
        using var other = new Scorer(Model, new ComputeOptions("cpu", Precision.Bf16, Threads: 3));

        Assert.Equal(("cpu", "int8", "int8"), (plain.Device, plain.Precision, other.Precision));
        Assert.Equal(plain.Score(Photo).Score, other.Score(Photo).Score, 0.001);
    }

    [Fact]
    public void Its_export_a_held_out_test_and_libtorch_give_its_score()
    {
        using var folder = new TempFolder();
        using var own = new Scorer(Model, TinyModel.Cpu);
        using var testing = new Scorer(Model, TinyModel.Cpu, new ScoringOptions { ReuseFeatures = true });
        using var inLibtorch = new Scorer(Model, TinyModel.Cpu, new ScoringOptions { InLibtorch = true });
        OnnxExport.Write(Model, folder["model.onnx"]);
        using var session = new InferenceSession(folder["model.onnx"]);
        var dark = Photo with { Pixels = Array.ConvertAll(Photo.Pixels, value => (byte)(value / 12)) };

        foreach (var image in new[] { Photo, dark })
        {
            using var input = OrtValue.CreateTensorValueFromMemory(image.Pixels, [1, image.Height, image.Width, 3]);
            using var options = new RunOptions();
            using var outputs = session.Run(options, [ExportedModel.Input], [input], [ExportedModel.Output]);
            var expected = own.Score(image).Score;

            Assert.Equal(expected, outputs[0].GetTensorDataAsSpan<float>()[0], 0.01);
            Assert.Equal(expected, testing.Score(image).Score, 0.01);

            // A value near the middle of two bytes may round either way, and the difference spreads.
            Assert.Equal(expected, inLibtorch.Score(image).Score, 1.0);
        }
    }

    [Theory]
    [InlineData("res.layer2.0.conv1.weight", 100)]
    [InlineData("res.layer1.0.output", 255)]
    [InlineData("res.conv1.weight_scale", 0)]
    public void A_value_that_it_cannot_compute_with_is_refused(string name, byte fill)
    {
        var tensors = Model.Tensors.ToDictionary();
        tensors[name] = tensors[name] with { Data = Enumerable.Repeat(fill, tensors[name].Data.Length).ToArray() };

        var error = Assert.Throws<BiqaException>(() => new Scorer(Model with { Tensors = tensors }, TinyModel.Cpu));

        Assert.Contains($"{name} is out of range", error.Message);
    }
}
