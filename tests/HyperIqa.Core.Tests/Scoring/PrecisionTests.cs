using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Tests.Scoring;

public class PrecisionTests
{
    [Fact]
    public void Bfloat16_moves_the_builtin_models_score_by_less_than_a_point()
    {
        var photo = Resampler.Resize(ImageReader.Read(Repository.Sample("coffee.png")), 512, 384);
        var patch = ImageReader.Read(ImageWriter.Jpeg(photo), "the JPEG").Crop(128, 64, 224, 224);
        using var exact = Scorer.Open(ModelFile.Builtin, TinyModel.Cpu);
        using var rounded = Scorer.Open(ModelFile.Builtin, Compute.Start(new ComputeOptions("cpu", Precision.Bf16)));

        var shift = Math.Abs(rounded.Score(patch).Score - exact.Score(patch).Score);

        Assert.InRange(shift, double.Epsilon, 1);
    }
}
