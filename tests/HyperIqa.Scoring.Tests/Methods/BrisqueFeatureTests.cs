using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods.Brisque;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Tests.Methods;

public class BrisqueFeatureTests
{
    private static readonly RgbImage Chelsea = ImageReader.Read(Repository.Sample("chelsea.png"));

    [Fact]
    public void They_agree_with_NumPy_on_an_image_with_odd_sides()
    {
        double[] expected =
        [
            1.445, 0.23373, 0.543, 0.051474, 0.056981, 0.10819, 0.545, 0.021745, 0.070335, 0.091962,
            0.551, -0.034697, 0.099536, 0.065076, 0.531, 0.0023624, 0.080099, 0.082486,
            1.643, 0.24625, 0.621, 0.060221, 0.053666, 0.10963, 0.609, 0.033329, 0.064825, 0.09616,
            0.611, -0.019875, 0.092587, 0.07357, 0.607, -0.010449, 0.086332, 0.076398,
        ];

        var features = Extract(Chelsea.Crop(0, 0, 451, 299));

        // They are rounded to float16.
        Assert.Equal(expected.Length, features.Length);
        Assert.All(expected.Zip(features), pair => Assert.Equal(pair.First, pair.Second, Math.Abs(pair.First) / 1800));
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(2, 5, 255)]
    [InlineData(100, 100, 0)]
    [InlineData(100, 100, 128)]
    public void A_flat_image_has_finite_features(int width, int height, byte level)
    {
        var image = new RgbImage(width, height, [.. Enumerable.Repeat(level, 3 * width * height)]);

        Assert.All(Extract(image), feature => Assert.True(float.IsFinite(feature)));
    }

    [Fact]
    public void A_window_has_the_features_of_its_own_place()
    {
        Dictionary<Corner, float[]> narrow = [], wide = [];

        Extract(Chelsea.Crop(0, 0, 380, 300), narrow.Add);
        Extract(Chelsea.Crop(0, 0, 383, 300), wide.Add);

        Assert.Equal(9, narrow.Count);
        Assert.Equal(narrow, wide);
        Assert.NotEqual(wide[new Corner(0, 96)], wide[new Corner(96, 0)]);
    }

    private static float[] Extract(RgbImage image, Backbones.WindowListener? windows = null) =>
        new BrisqueFeatures().Extract(new SizedImage(image, image.Width, image.Height), windows);
}
