using System.Globalization;
using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Tests.FullReference;

public sealed class KnownValueTests
{
    private static readonly string[][] Table =
        [.. File.ReadLines(Repository.Fixture("full-reference/values.csv")).Select(line => line.Split(','))];

    public KnownValueTests()
    {
        Libtorch.Load();
        Compute.UseThreads(1);
    }

    public static TheoryData<string> Images => [.. Table.Skip(1).Select(row => row[1])];

    [Theory]
    [MemberData(nameof(Images))]
    public void The_six_agents_give_their_authors_values(string image)
    {
        var row = Table.Single(row => row[1] == image);
        using var reference = new PreparedReference(Read(row[0]), Metrics.Agents);

        var values = reference.Compare(Read(image));

        Assert.Equal(Table[0][2..], Metrics.Agents.Select(metric => metric.Name));
        Assert.All(Metrics.Agents, (metric, index) => Assert.Equal(
            double.Parse(row[index + 2], CultureInfo.InvariantCulture),
            values[index],
            tolerance: metric.Name == "vsi" ? 5e-4 : 1e-4));
    }

    // Worked out from the definitions with NumPy and SciPy's Gaussian filter, in float64.
    [Theory]
    [InlineData("coffee.png", "coffee-jpeg.png", 26.610162, 0.788787)]
    [InlineData("coffee.png", "coffee-colour.png", 18.366984, 0.986309)]
    [InlineData("chelsea.png", "chelsea-blur.png", 29.858101, 0.788238)]
    [InlineData("chelsea.png", "chelsea-noise.png", 24.095416, 0.619600)]
    [InlineData("retina.png", "retina-jpeg.png", 32.290450, 0.916983)]
    public void Psnr_and_ssim_follow_their_definitions(string original, string image, double psnr, double ssim)
    {
        using var reference = new PreparedReference(Read(original), [Metrics.Find("psnr")!, Metrics.Find("ssim")!]);

        var values = reference.Compare(Read(image));

        Assert.Equal(psnr, values[0], tolerance: 1e-4);
        Assert.Equal(ssim, values[1], tolerance: 1e-4);
    }

    // Worked out in the same way, from Y = 16 + 219 (0.299 R + 0.587 G + 0.114 B) / 255.
    [Theory]
    [InlineData("coffee.png", "coffee-jpeg.png", 0, 29.496497, 0.812697)]
    [InlineData("coffee.png", "coffee-jpeg.png", 4, 29.529829, 0.813592)]
    [InlineData("coffee.png", "coffee-colour.png", 2, 30.552892, 0.990348)]
    [InlineData("chelsea.png", "chelsea-blur.png", 4, 31.149233, 0.805351)]
    [InlineData("chelsea.png", "chelsea-noise.png", 3, 28.903698, 0.653974)]
    [InlineData("retina.png", "retina-jpeg.png", 8, 37.837641, 0.934136)]
    public void Psnr_and_ssim_on_Y_follow_their_definitions_inside_the_border(
        string original, string image, int border, double psnr, double ssim)
    {
        using var reference = new PreparedReference(
            Read(original), [Metrics.Find("psnr-y")!, Metrics.Find("ssim-y")!], border);

        var values = reference.Compare(Read(image));

        Assert.Equal(psnr, values[0], tolerance: 1e-4);
        Assert.Equal(ssim, values[1], tolerance: 1e-5);
    }

    private static RgbImage Read(string name) => ImageReader.Read(Repository.Fixture($"full-reference/{name}"));
}
