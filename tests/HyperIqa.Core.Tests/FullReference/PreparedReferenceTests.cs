using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using TorchSharp;

namespace HyperIqa.Core.Tests.FullReference;

public sealed class PreparedReferenceTests
{
    private static readonly double[] Perfect = [1, 1, 0, 1, 0, 0, 100, 1, 100, 1];
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("chelsea.png")).Crop(130, 80, 97, 70);

    private static readonly Dictionary<string, RgbImage> Pictures = new()
    {
        ["photo"] = Photo,
        ["negated"] = Draw(Photo.Width, Photo.Height, at => 255 - Photo.Pixels[at]),
        ["black"] = Draw(Photo.Width, Photo.Height, _ => 0),
        ["white"] = Draw(Photo.Width, Photo.Height, _ => 255),
        ["red"] = Draw(Photo.Width, Photo.Height, at => at % 3 == 0 ? 200 : 10),
        ["stripes"] = Draw(Photo.Width, Photo.Height, at => at / (3 * Photo.Width) % 2 * 255),
    };

    public PreparedReferenceTests()
    {
        Libtorch.Load();
        Compute.UseThreads(1);
    }

    public static TheoryData<string> Names => [.. Pictures.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_image_is_perfect_against_itself_and_finite_and_worse_against_any_other(string name)
    {
        using var reference = new PreparedReference(Pictures[name], Metrics.All);

        Assert.Equal(Perfect, reference.Compare(Pictures[name]));
        foreach (var (_, other) in Pictures.Where(picture => picture.Key != name))
            AssertWorse(reference.Compare(other), than: Perfect);
    }

    [Fact]
    public void More_noise_is_worse_in_the_direction_that_the_table_gives()
    {
        using var reference = new PreparedReference(Photo, Metrics.All);

        AssertWorse(reference.Compare(Noisy(Photo, 40)), than: reference.Compare(Noisy(Photo, 10)));
    }

    [Fact]
    public void Only_mdsi_changes_when_the_images_change_places()
    {
        var noisy = Noisy(Photo, 40);
        using var first = new PreparedReference(Photo, Metrics.All);
        using var second = new PreparedReference(noisy, Metrics.All);

        var changes = first.Compare(noisy).Zip(second.Compare(Photo), (one, other) => Math.Abs(one - other));

        Assert.Equal("mdsi", Assert.Single(Metrics.All.Zip(changes), pair => pair.Second > 1e-5).First.Name);
    }

    [Theory]
    [InlineData(16, 16)]
    [InlineData(17, 19)]
    [InlineData(16, 1001)]
    [InlineData(1001, 16)]
    public void The_smallest_and_thinnest_images_are_measured(int width, int height)
    {
        var image = Noisy(Draw(width, height, _ => 128), 100);
        using var reference = new PreparedReference(image, Metrics.All);

        AssertWorse(reference.Compare(Noisy(image, 30)), than: Perfect);
    }

    [Theory]
    [InlineData(1, 1, "it is 1x1, and the metrics need at least 16 pixels a side")]
    [InlineData(400, 15, "it is 400x15, and the metrics need at least 16 pixels a side")]
    [InlineData(16385, 20, "at most 16384 pixels a side")]
    [InlineData(10000, 8000, "75 megapixels")]
    public void A_size_beyond_the_limits_is_refused_before_any_pixel_is_read(int width, int height, string cause)
    {
        var error = Assert.Throws<UnreadableImageException>(
            () => new PreparedReference(new RgbImage(width, height, []), Metrics.All));

        Assert.Contains(cause, error.Cause);
    }

    [Fact]
    public void Sizes_that_differ_are_an_error_that_gives_both()
    {
        using var reference = new PreparedReference(Photo, Metrics.Agents);

        var error = Assert.Throws<UnreadableImageException>(() => reference.Compare(Draw(70, 97, _ => 0)));

        Assert.StartsWith("it is 70x97 and its reference is 97x70.", error.Cause);
    }

    [Fact]
    public void Damage_in_the_border_is_not_seen_and_errors_give_the_whole_size()
    {
        var topDamaged = Draw(Photo.Width, Photo.Height, at => at < 3 * 4 * Photo.Width ? 0 : Photo.Pixels[at]);
        using var inside = new PreparedReference(Photo, Metrics.All, border: 4);
        using var wider = new PreparedReference(Photo, Metrics.All, border: 3);

        Assert.Equal(Perfect, inside.Compare(topDamaged));
        AssertWorse(wider.Compare(topDamaged), than: Perfect);
        Assert.StartsWith(
            "it is 89x62 and its reference is 97x70.",
            Assert.Throws<UnreadableImageException>(() => inside.Compare(Photo.Crop(4, 4, 89, 62))).Cause);
    }

    [Theory]
    [InlineData(28)]
    [InlineData(int.MaxValue)]
    public void A_border_that_leaves_too_little_is_refused(int border) => Assert.Contains(
        "Use a smaller --crop-border",
        Assert.Throws<UnreadableImageException>(() => new PreparedReference(Photo, Metrics.All, border)).Cause);

    [Fact]
    public void A_value_depends_on_neither_the_other_metrics_nor_the_other_threads()
    {
        var images = Enumerable.Range(1, 6).Select(level => Noisy(Photo, 8 * level)).ToArray();
        using var reference = new PreparedReference(Photo, Metrics.All);

        var together = Workers.Map(images.Length, 3, index => reference.Compare(images[index]), default);

        Assert.All(Metrics.All, (metric, column) =>
        {
            using var alone = new PreparedReference(Photo, [metric]);
            Assert.Equal(images.Select(image => alone.Compare(image)[0]), together.Select(row => row[column]));
        });
    }

    [Fact]
    public void No_tensor_outlives_a_comparison_or_the_reference()
    {
        static long Live() => DisposeScopeManager.Statistics.ThreadTotalLiveCount;
        var before = Live();

        using (var reference = new PreparedReference(Photo, Metrics.All))
        {
            var prepared = Live();
            Assert.True(prepared > before);
            reference.Compare(Pictures["negated"]);
            Assert.Equal(prepared, Live());
        }

        Assert.Equal(before, Live());
    }

    private static void AssertWorse(double[] values, double[] than) => Assert.All(Metrics.All, (metric, index) =>
    {
        var (value, better) = (values[index], than[index]);
        Assert.True(
            double.IsFinite(value) && (metric.HigherIsBetter ? value < better : value > better),
            $"{metric.Name} is {value}, which is not worse than {better}");
    });

    private static RgbImage Draw(int width, int height, Func<int, int> sample) => new(
        width, height, [.. Enumerable.Range(0, width * height * 3).Select(at => (byte)Math.Clamp(sample(at), 0, 255))]);

    private static RgbImage Noisy(RgbImage image, int reach)
    {
        var random = SeededRandom.For(reach, "noise");
        return Draw(image.Width, image.Height, at => image.Pixels[at] + random.Next((2 * reach) + 1) - reach);
    }
}
