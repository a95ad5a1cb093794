using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Tests.Methods;

public class TrainingSizeTests
{
    [Theory]
    [InlineData("koniq", 1024, 512)]
    [InlineData("koniq", 512, 512)]
    [InlineData("mine.csv", 1024, 683)]
    public void Both_of_KonIQs_sizes_train_at_the_papers(string name, int width, int trainedWidth)
    {
        using var folder = new TempFolder();
        var path = folder["a.jpg"];
        File.WriteAllBytes(path, ImageWriter.Jpeg(new RgbImage(width, width * 3 / 4, new byte[width * width * 9 / 4])));
        var rows = new Dataset(name, [new("a", path, 1), new("b", path, 5)], HigherIsBetter: true);

        using var training = new HyperTraining(TestJobs.Tiny(rows, folder["run"], "paper"));

        Assert.Equal(trainedWidth, training.Images.Read(0).Width);
    }
}
