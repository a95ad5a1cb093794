using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

public class PrecisionTests
{
    [Fact]
    public void Bfloat16_moves_a_float_models_score_by_less_than_a_point()
    {
        using var folder = new TempFolder();

        Assert.InRange(ShiftInBfloat16(SavedModel.Unpack(folder, "hyperiqa")), double.Epsilon, 1);
    }

    [Fact]
    public void An_int8_model_accepts_bfloat16_and_gives_the_same_score() =>
        Assert.Equal(0, ShiftInBfloat16(ShippedModels.HyperIqa));

    private static double ShiftInBfloat16(string model)
    {
        var photo = Resampler.Resize(ImageReader.Read(Repository.Sample("coffee.png")), 512, 384);
        var patch = ImageReader.Read(ImageWriter.Jpeg(photo), "the JPEG").Crop(128, 64, 224, 224);
        using var exact = Scorer.Open(model, TinyModel.Cpu);
        using var rounded = Scorer.Open(model, Compute.Start(new ComputeOptions("cpu", Precision.Bf16)));
        return Math.Abs(rounded.Score(patch).Score - exact.Score(patch).Score);
    }
}
