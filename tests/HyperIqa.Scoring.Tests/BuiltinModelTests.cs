using System.Collections.Concurrent;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace HyperIqa.Scoring.Tests;

/// <summary>What the two shipped models say of real pictures.</summary>
public sealed class BuiltinModelTests(BuiltinModelTests.Models models) : IClassFixture<BuiltinModelTests.Models>
{
    private const string Builtin = "builtin", Fast = "fast", Hyper = "hyperiqa";

    [Theory]
    [InlineData(Builtin, "astronaut.png", 75.3703)]
    [InlineData(Builtin, "chelsea.png", 63.0162, Fault.Small)]
    [InlineData(Builtin, "clock.png", 34.9617, Fault.Blurry, Fault.Small)]
    [InlineData(Builtin, "coffee.png", 84.6552)]
    [InlineData(Builtin, "rocket.jpg", 73.1692)]
    [InlineData(Fast, "rocket.jpg", 65.9832)]
    [InlineData(Fast, "coffee.png", 79.0822)]
    [InlineData(Hyper, "astronaut.png", 77.6785)]
    [InlineData(Hyper, "chelsea.png", 94.6965, Fault.Small)]
    [InlineData(Hyper, "clock.png", 25.4179, Fault.Blurry, Fault.Small)]
    [InlineData(Hyper, "coffee.png", 89.9445)]
    [InlineData(Hyper, "rocket.jpg", 82.2336)]
    public void A_sample_keeps_its_score_and_faults(string model, string sample, double score, params Fault[] faults)
    {
        var result = Assess(model, Repository.Sample(sample));

        Assert.Equal(score, result.Score, 0.001);
        Assert.Equal(faults, result.Faults);
    }

    [Theory]
    [InlineData("dark.png", 40, Fault.Dark)]
    [InlineData("overexposed.png", 40, Fault.Overexposed)]
    [InlineData("blurry-with-text.png", 40, Fault.Blurry)]
    [InlineData("blank.png", 15, Fault.Blank)]
    [InlineData("placeholder.png", 40, Fault.Blank)]
    [InlineData("half-grey.png", 40, Fault.Blank)]
    [InlineData("oversharpened.jpg", 60, Fault.Oversharpened)]
    public void A_ruined_photo_scores_low_and_its_fault_comes_first(string name, double limit, Fault fault)
    {
        foreach (var model in new[] { Builtin, Hyper })
        {
            var result = Assess(model, Repository.Fixture($"ruined/{name}"));

            Assert.InRange(result.Score, 0, limit);
            Assert.Equal(fault, result.Faults[0]);
        }
    }

    /// <param name="faults">Any of these is right. With none, any fault is.</param>
    [Theory]
    [InlineData("smeared.jpg", 40, Fault.Corrupted)]
    [InlineData("grey-bottom.jpg", 40, Fault.Blank, Fault.Corrupted)]
    [InlineData("double-image.jpg", 40, Fault.Blurry)]
    [InlineData("posterised.jpg", 40)]
    [InlineData("finger.jpg", 40, Fault.Obstructed)]
    [InlineData("wet-lens.jpg", 55, Fault.Blurry)]
    [InlineData("colour-cast.jpg", 55, Fault.ColourCast)]
    public void A_damaged_photo_scores_low_and_gets_a_name(string name, double limit, params Fault[] faults)
    {
        var result = Assess(Builtin, Repository.Fixture($"damaged/{name}"));

        Assert.InRange(result.Score, 0, limit);
        Assert.Contains(result.Faults, fault => faults.Length == 0 ? fault != Fault.Small : faults.Contains(fault));
    }

    [Theory]
    [InlineData("half-page.png")]
    [InlineData("scatter-plot.png")]
    [InlineData("small-subject.jpg")]
    public void A_sound_picture_that_is_mostly_empty_passes_with_no_fault(string name)
    {
        foreach (var model in new[] { Builtin, Fast })
        {
            var result = Assess(model, Repository.Fixture($"sound/{name}"));

            Assert.InRange(result.Score, 40, 100);
            Assert.Empty(result.Faults);
        }
    }

    [Theory]
    [InlineData("dark-bands.jpg", 45)]
    [InlineData("blurred-thumbnail.png", 55)]
    public void A_photo_with_bands_or_with_no_detail_is_not_good(string name, double limit)
    {
        var result = Assess(Builtin, Repository.Fixture($"damaged/{name}"));

        Assert.InRange(result.Score, 0, limit);
        Assert.True(result.Faults.Contains(Fault.Small) || !result.Faults.Contains(Fault.Blurry));
    }

    [Fact]
    public void Blur_that_only_the_screen_s_size_shows_costs_a_large_photo_points()
    {
        var tile = ImageReader.Read(Repository.Sample("coffee.png"));
        var photo = new RgbImage(3 * tile.Width, 3 * tile.Height, new byte[9 * tile.Pixels.Length]);
        for (var (row, stride) = (0, tile.Width * 3); row < 3 * photo.Height; row++)
            tile.Pixels.AsSpan(row / 3 % tile.Height * stride, stride).CopyTo(photo.Pixels.AsSpan(row * stride));

        var (sharp, blurred) = (Assess(photo), Assess(Blurred(photo, sigma: 2.5)));

        Assert.InRange(sharp.Score - blurred.Score, 15, 100);
        Assert.InRange(blurred.Strengths[Fault.Blurry] - sharp.Strengths[Fault.Blurry], 0.15, 1);
    }

    [Fact]
    public void A_blurred_page_fails()
    {
        var result = Assess(Blurred(ImageReader.Read(Repository.Fixture("sound/half-page.png")), sigma: 6));

        Assert.InRange(result.Score, 0, 40);
        Assert.Contains(Fault.Blurry, result.Faults);
    }

    [Fact]
    public void The_map_of_a_half_blurred_photo_shows_which_half()
    {
        var photo = ImageReader.Read(Repository.Sample("astronaut.png"));
        var half = Blurred(photo, sigma: 5);
        var length = photo.Pixels.Length / 2;
        photo.Pixels.AsSpan(0, length).CopyTo(half.Pixels);

        var rows = Assess(half).Map!.Select(row => row.Average()).ToList();

        Assert.InRange(rows.Take(rows.Count / 2).Average() - rows.TakeLast(rows.Count / 2).Average(), 15, 100);
    }

    [Theory]
    [InlineData(Builtin, 75_000_000)]
    [InlineData(Hyper, 45_000_000)]
    public void A_model_s_file_is_small(string model, long bytes) =>
        Assert.InRange(new FileInfo(ShippedModels.PathOf(model)).Length, 1, bytes);

    private QualityResult Assess(string model, string path) => models.Of(model).Assess(ImageSource.FromFile(path));

    private QualityResult Assess(RgbImage image) =>
        models.Of(Builtin).Assess(ImageSource.FromPixels(image.Pixels, image.Width, image.Height));

    private static RgbImage Blurred(RgbImage image, double sigma)
    {
        using var blurred = Image.LoadPixelData<Rgb24>(image.Pixels, image.Width, image.Height);
        blurred.Mutate(pixels => pixels.GaussianBlur((float)sigma));
        var result = new byte[image.Pixels.Length];
        blurred.CopyPixelDataTo(result);
        return new RgbImage(image.Width, image.Height, result);
    }

    /// <summary>Each is opened once for all the tests.</summary>
    public sealed class Models : IDisposable
    {
        private readonly ConcurrentDictionary<string, QualityModel> opened = [];

        public QualityModel Of(string name) => opened.GetOrAdd(name, _ => QualityModel.Open(
            new() { Path = name == Hyper ? Hyper : null, Fast = name == Fast, Explain = true, Map = true }));

        public void Dispose()
        {
            foreach (var model in opened.Values)
                model.Dispose();
        }
    }
}
