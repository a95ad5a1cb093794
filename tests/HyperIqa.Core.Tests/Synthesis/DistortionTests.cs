using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Core.Tests.Synthesis;

public class DistortionTests
{
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("chelsea.png")).Crop(100, 40, 192, 160);

    public static TheoryData<string> Types => [.. Distortion.All.Select(type => type.Name)];

    [Theory]
    [InlineData("overexposure", 1, 100, 151)]
    [InlineData("overexposure", 5, 100, 253)]
    [InlineData("overexposure", 3, 200, 255)]
    [InlineData("underexposure", 3, 100, 49)]
    [InlineData("underexposure", 5, 70, 0)]
    [InlineData("contrast", 3, 0, 51)]
    [InlineData("contrast", 3, 255, 204)]
    [InlineData("contrast", 5, 100, 119)]
    [InlineData("gaussian-blur", 5, 77, 77)]
    [InlineData("motion-blur", 5, 77, 77)]
    [InlineData("chromatic-aberration", 5, 77, 77)]
    public void A_flat_image_takes_the_value_worked_out_by_hand(string type, int level, byte before, byte after) =>
        Assert.Equal([after], Apply(type, level, Flat(9, 7, before)).Pixels.Distinct());

    [Theory]
    [InlineData(1, 7.97)]
    [InlineData(5, 37.91)]
    public void Noise_is_Gaussian_with_the_stated_deviation(int level, double deviation)
    {
        double[] noise = [.. Apply("noise", level, Flat(101, 101, 128)).Pixels.Select(value => value - 128.0)];
        var variance = noise.Average(value => value * value);
        Assert.InRange(noise.Average() / deviation, -0.02, 0.02);
        Assert.InRange(Math.Sqrt(variance) / deviation, 0.98, 1.02);
        Assert.InRange(noise.Average(value => Math.Pow(value, 4)) / variance / variance, 2.85, 3.15);
    }

    [Fact]
    public void Gaussian_blur_spreads_a_dot_evenly_about_its_place()
    {
        // σ = 5/6 gives the taps 0.4796, 0.2335 and 0.0269, and 255 × 0.4796 = 122.3.
        var blurred = Apply("gaussian-blur", 1, Dot());
        Assert.Equal([0, 3, 29, 59, 29, 3, 0], Enumerable.Range(-3, 7).Select(x => At(blurred, x, 0)));
        Assert.Equal([0, 3, 29, 59, 29, 3, 0], Enumerable.Range(-3, 7).Select(y => At(blurred, 0, y)));
        Assert.Equal(14, At(blurred, -1, 1));
    }

    [Fact]
    public void Motion_blur_spreads_a_dot_along_a_line_of_the_stated_length()
    {
        var across = Distortion.Named("motion-blur")!.Apply(Dot(), level: 1, () => 0);
        var down = Distortion.Named("motion-blur")!.Apply(Dot(), level: 3, () => 0.5);
        Assert.Equal([0, 21, 43, 43, 43, 43, 43, 21, 0], Enumerable.Range(-4, 9).Select(x => At(across, x, 0)));
        Assert.Equal(7 * 3, across.Pixels.Count(value => value > 0));
        Assert.Equal(Enumerable.Repeat(17, 15), Enumerable.Range(-7, 15).Select(y => At(down, 0, y)));
        Assert.Equal(15 * 3, down.Pixels.Count(value => value > 0));
    }

    [Fact]
    public void Chromatic_aberration_moves_red_and_blue_and_leaves_green()
    {
        // The middle tap of σ = 0.5 is 0.787, and 255 × 0.787² = 158.
        var parted = Apply("chromatic-aberration", 2, Dot());
        Assert.Equal([158, 158, 158], [At(parted, 6, 0, 0), At(parted, 0, 0, 1), At(parted, 3, 0, 2)]);
    }

    [Fact]
    public void Vignetting_follows_the_fourth_power_of_the_cosine()
    {
        // The half diagonal of 60×80 is 50, and 200 cos⁴(π / 10) = 163.6.
        var darkened = Distortion.Named("vignetting")!.Apply(Flat(60, 80, 200), level: 1, () => 0);
        Assert.Equal(200, darkened.Pixels[0]);
        Assert.Equal(164, darkened.Pixels[((40 * 60) + 30) * 3]);
    }

    [Fact]
    public void Jpeg_is_coded_at_the_quality_asked_for_with_halved_chroma()
    {
        using var coded = new MagickImage(Coding.Jpeg(Photo, 28));
        Assert.Equal((MagickFormat.Jpeg, 28u), (coded.Format, coded.Quality));
        Assert.Equal("2x2,1x1,1x1", coded.GetAttribute("jpeg:sampling-factor"));
    }

    [Theory]
    [InlineData(0.46, false)]
    [InlineData(0.16, false)]
    [InlineData(0.26, true)]
    public void Jpeg_2000_spends_the_bits_asked_for(double bitsPerPixel, bool grey)
    {
        var image = Photo with { Pixels = [.. Photo.Pixels.Select((_, at) => Photo.Pixels[grey ? at / 3 * 3 : at])] };
        var coded = Coding.Jpeg2000(image, bitsPerPixel);
        Assert.Equal([0xFF, 0x4F, 0xFF, 0x51], coded[..4]);
        Assert.InRange(8.0 * coded.Length / (image.Width * image.Height) / bitsPerPixel, 0.9, 1.05);
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Each_level_is_further_from_the_photo_than_the_last(string type)
    {
        double[] errors =
        [
            0,
            .. Enumerable.Range(1, Distortion.LevelCount).Select(level =>
                Apply(type, level, Photo).Pixels.Zip(Photo.Pixels, (a, b) => (a - b) * (a - b)).Average()),
        ];
        Assert.Equal(errors.Distinct().Order(), errors);
    }

    [Fact]
    public void Png_keeps_every_pixel_and_carries_no_date()
    {
        foreach (var image in new[] { Photo, Flat(5, 3, 90) })
        {
            var file = Coding.QuickPng(image);
            Assert.Equal(image.Pixels, Coding.Decode(file).Pixels);
            Assert.Equal((-1, -1), (file.AsSpan().IndexOf("tIME"u8), file.AsSpan().IndexOf("date:"u8)));
        }
    }

    [Fact]
    public void Steps_read_back_as_spelt_and_damaged_text_never_passes_for_other_steps()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            DistortionStep[] steps =
            [
                .. Enumerable.Range(0, random.Next(5))
                    .Select(_ => Distortion.All[random.Next(Distortion.All.Count)])
                    .Select(type => new DistortionStep(type.Name, random.Next(1, 6))),
            ];
            var text = DistortionStep.Format(steps);
            Assert.Equal(steps, DistortionStep.Parse(text));
            Assert.Null(DistortionStep.Parse(text.Insert(random.Next(text.Length + 1), $"{"+-06x "[random.Next(6)]}")));
        }
        Assert.All(["", "jpeg", "jpeg-0", "jpeg-6", "-1"], text => Assert.Null(DistortionStep.Parse(text)));
    }

    private static RgbImage Apply(string type, int level, RgbImage image) =>
        Distortion.Named(type)!.Apply(image, level, new Random(0).NextDouble);

    private static RgbImage Flat(int width, int height, byte value) =>
        new(width, height, [.. Enumerable.Repeat(value, width * height * 3)]);

    private static RgbImage Dot()
    {
        var image = Flat(21, 21, 0);
        image.Pixels.AsSpan(((10 * 21) + 10) * 3, 3).Fill(255);
        return image;
    }

    /// <summary>Counted from the dot.</summary>
    private static int At(RgbImage image, int x, int y, int channel = 0) =>
        image.Pixels[((((10 + y) * 21) + 10 + x) * 3) + channel];
}
