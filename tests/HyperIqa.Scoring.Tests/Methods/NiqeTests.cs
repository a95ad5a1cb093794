using CsCheck;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods.Niqe;

namespace HyperIqa.Scoring.Tests.Methods;

public sealed class NiqeTests : IDisposable
{
    private static readonly RgbImage Coffee = ImageReader.Read(Repository.Sample("coffee.png"));

    private readonly TempFolder folder = new();

    private string Parameters => MadeUpNiqe.Write(folder["niqe.mat"]);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("chelsea.png", 0.01, MadeUpNiqe.Chelsea)]
    [InlineData("coffee.png", 0.01, MadeUpNiqe.Coffee)]
    [InlineData("chelsea.png", 0, 118.275896)]
    public void It_agrees_with_NumPy_also_where_the_covariance_is_singular(string photo, double variance, double score)
    {
        using var model = QualityModel.Load(MadeUpNiqe.Write(folder["niqe.mat"], variance));

        Assert.Equal(score, model.Score(Repository.Sample(photo)), 1e-3);
        Assert.False(model.HigherIsBetter);
    }

    [Fact]
    public void Black_blocks_count_towards_the_mean_shapes_as_in_NumPy()
    {
        using var model = QualityModel.Load(Parameters);
        var pixels = Coffee.Pixels.ToArray();
        pixels.AsSpan(0, 3 * Coffee.Width * 110).Clear();

        Assert.Equal(44.360384, model.Assess(ImageSource.FromPixels(pixels, Coffee.Width, Coffee.Height)).Score, 1e-3);
    }

    [Fact]
    public void Rounding_errors_give_flat_blocks_of_some_levels_one_side()
    {
        static double[] Scales(byte level) =>
            NiqeFeatures.Of(new RgbImage(96, 96, [.. Enumerable.Repeat(level, 96 * 96 * 3)]), default)[0][4..6];

        var scales = Enumerable.Range(100, 20).Select(level => Scales((byte)level)).ToList();

        Assert.All(scales, products => Assert.Equal(double.NaN, products[0]));
        Assert.Contains(scales, products => products[1] is > 0 and < 1e-20);
    }

    [Theory]
    [InlineData(95, 400, false, "95×400 is too small")]
    [InlineData(191, 191, false, "191×191 is too small")]
    [InlineData(300, 300, true, "it is too flat")]
    public void An_image_without_two_usable_blocks_is_refused_by_name(int width, int height, bool flat, string cause)
    {
        using var model = QualityModel.Load(Parameters);
        var pixels = Coffee.Crop(0, 0, width, height).Pixels;
        if (flat)
            Array.Fill(pixels, (byte)77);

        var error = Assert.ThrowsAny<BiqaException>(
            () => model.Assess(ImageSource.FromPixels(pixels, width, height, "upload")));

        Assert.StartsWith($"upload: {cause} for NIQE", error.Message);
        Assert.Equal(ErrorKind.UnsupportedImage, error.Kind);
    }

    [Fact]
    public void A_size_shrinks_the_image_first()
    {
        using var whole = QualityModel.Load(Parameters);
        using var shrinking = QualityModel.Open(new QualityModelOptions { Path = Parameters, Size = 200 });
        var small = Resampler.Shrink(Coffee, 200);

        Assert.Equal(
            whole.Assess(ImageSource.FromPixels(small.Pixels, small.Width, small.Height)).Score,
            shrinking.Score(Repository.Sample("coffee.png")));
    }

    [Fact]
    public void What_it_cannot_do_is_refused_or_warned_of()
    {
        static string Refusal(QualityModelOptions options) =>
            Assert.Throws<BiqaException>(() => QualityModel.Open(options)).Message;
        using var model = QualityModel.Open(new() { Path = Parameters, Device = "cuda" });

        Assert.Contains("always runs on the CPU", Assert.Single(model.Warnings));
        Assert.Contains("no map", Refusal(new() { Path = Parameters, Map = true }));
        Assert.Contains("no fast form", Refusal(new() { Path = Parameters, Fast = true }));
        Assert.Contains("should be floats [36]", Refusal(new() { Path = MadeUpNiqe.Write(folder["a"], features: 18) }));
    }

    [Fact]
    public void A_damaged_parameter_file_opens_or_is_refused()
    {
        var sound = File.ReadAllBytes(Parameters);
        Gen.Select(Gen.Int[0, sound.Length - 1], Gen.Byte, Gen.Bool).Sample((place, value, isCut) =>
        {
            var bytes = isCut ? sound[..place] : [.. sound[..place], value, .. sound[(place + 1)..]];
            File.WriteAllBytes(folder["damaged.mat"], bytes);

            var error = Record.Exception(() => QualityModel.Load(folder["damaged.mat"]).Dispose());

            Assert.True(error is null or BiqaException { Kind: ErrorKind.InvalidModel }, $"{error}");
        }, seed: "0000000000aa", iter: 200, threads: 1);
    }
}
