using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using ImageMagick;
using static HyperIqa.Core.Tests.Methods.Kernel.TinyKernel;

namespace HyperIqa.Core.Tests.Methods.Kernel;

public sealed class KernelScoringTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Large_JPEGs_that_their_decoder_shrinks_score_within_half_a_point_of_their_PNGs_on_average()
    {
        using var model = new QualityModel(Model, TinyModel.Cpu, new() { ShortSide = 256 }, new(Images: 1));
        QualityResult Read(byte[] file) => model.Assess(ImageSource.FromBytes(file));
        (string Sample, Orientation Turn, int UprightWidth)[] photos =
        [
            ("coffee.png", Orientation.TopLeft, 1203), ("coffee.png", Orientation.RightTop, 901),
            ("chelsea.png", Orientation.BottomRight, 1203), ("astronaut.png", Orientation.LeftBottom, 901),
        ];

        var gaps = Array.ConvertAll(photos, photo =>
        {
            var file = Jpeg(Photo(1203, 901, photo.Sample), photo.Turn);
            var (jpeg, png) = (Read(file), Read(ImageWriter.Png(ImageReader.Read(file, "photo"))));

            Assert.Equal(photo.UprightWidth, jpeg.Width);
            Assert.Equal(png.Pixels!.Width, jpeg.Pixels!.Width);

            // With no difference at all, the decoder would have done none of the shrinking.
            var levels = jpeg.Pixels.Pixels.Zip(png.Pixels.Pixels, (left, right) => Math.Abs(left - right));
            Assert.InRange(levels.Average(), 0.001, 0.5);
            return png.Score - jpeg.Score;
        });

        Assert.InRange(gaps.Average(Math.Abs), 0, 0.5);
    }

    [Fact]
    public void A_map_of_one_view_changes_where_the_image_does_and_elsewhere_only_moves_as_a_whole()
    {
        var image = Photo(448, 112);
        var changed = image with { Pixels = [.. image.Pixels] };
        for (var row = 0; row < image.Height; row++)
            changed.Pixels.AsSpan(((row * image.Width) + 384) * 3, 64 * 3).Clear();
        var rows = BlurredSet.Write(folder, levels: 4);
        var model = Train(Job(folder, rows, "run", "network.tile_side=0", "fast.tokens=0", "regression.penalty=0.02"));
        var unbent = model with { Info = model.Info with { Scale = model.Info.Scale with { Clamp = false } } };
        using var scorer = new Scorer(unbent, TinyModel.Cpu, new ScoringOptions { NativeSize = true });

        var (before, after) = (scorer.Score(image, map: true).Map!, scorer.Score(changed, map: true).Map!);

        Assert.Equal("3", model.Format);
        Assert.Equal((28, 7), (after.Columns, after.Rows));
        var changes = after.Scores.Zip(before.Scores, (now, then) => (double)now - then).ToArray();
        Assert.All(changes.Chunk(28), row =>
        {
            Assert.All(row[..10], change => Assert.Equal(changes[0], change, 1e-3));
            Assert.NotEqual(changes[0], row[^1], 0.5);
        });
    }

    [Theory]
    [InlineData(6000, 130)]
    [InlineData(9, 800)]
    public void A_map_of_a_long_image_is_on_the_scale_everywhere(int width, int height)
    {
        using var scorer = new Scorer(Model, TinyModel.Cpu);

        var map = scorer.Score(Photo(width, height), map: true).Map!;

        Assert.Equal(width > height, map.Columns > map.Rows);
        Assert.Equal(map.Columns * map.Rows, map.Scores.Length);
        Assert.All(map.Scores, score => Assert.InRange(score, 0, 100));
    }

    [Fact]
    public void A_model_with_a_byte_changed_anywhere_is_refused()
    {
        Model.Write(folder["model.safetensors"]);
        var bytes = File.ReadAllBytes(folder["model.safetensors"]);
        ModelFile Read() => ModelReader.From(WeightsFile.Read(new MemoryStream(bytes), "model"), "model");
        var headerEnd = 8 + BitConverter.ToInt32(bytes);
        var places = Enumerable.Range(0, bytes.Length)
            .Where(at => at < 8 || at % (at < headerEnd ? 23 : 199) == 0 || at >= bytes.Length - 8);

        Assert.Equal("4", Read().Format);
        Assert.All(places, at =>
        {
            var bit = (byte)(at % 2 == 0 ? 0x04 : 0x80);
            bytes[at] ^= bit;
            var error = Record.Exception(Read);
            bytes[at] ^= bit;
            Assert.Contains(at < headerEnd ? "model: " : "checksum", Assert.IsType<BiqaException>(error).Message);
        });
    }

    [Fact]
    public void A_kernel_model_without_its_checksum_is_refused()
    {
        Model.Write(folder["model.safetensors"]);
        var file = Safetensors.Read(folder["model.safetensors"]);
        var metadata = file.Metadata.ToDictionary();
        Assert.True(metadata.Remove(ModelFile.ChecksumKey));
        Safetensors.Write(folder["bare.safetensors"], file with { Metadata = metadata });

        var error = Assert.Throws<BiqaException>(() => QualityModel.Load(folder["bare.safetensors"]));

        Assert.Equal(ErrorKind.InvalidModel, error.Kind);
        Assert.Contains("checksum", error.Message);
    }

    [Fact]
    public void The_checksum_is_the_standard_CRC_32C() =>
        Assert.Equal("crc32c:e3069283", Checksum.Of("123456789", new Dictionary<string, StoredTensor>()));

    private static byte[] Jpeg(RgbImage stored, Orientation turn)
    {
        using var image = new MagickImage(ImageWriter.Jpeg(stored));
        var exif = new ExifProfile();
        exif.SetValue(ExifTag.Orientation, (ushort)turn);
        image.SetProfile(exif);
        image.Orientation = turn;
        return image.ToByteArray(MagickFormat.Jpeg);
    }
}
