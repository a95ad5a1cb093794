using System.IO.Pipelines;
using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.Tests;

/// <summary>The public API, in a program that has no libtorch.</summary>
public sealed class QualityModelTests : IDisposable
{
    private static readonly RgbImage Patch = ImageReader.Read(Repository.Sample("chelsea.png")).Crop(0, 0, 256, 224);
    private static readonly byte[] Png = ImageWriter.Png(Patch);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_file_its_bytes_a_stream_and_its_pixels_score_alike()
    {
        using var model = QualityModel.Load(ModelPath());
        await File.WriteAllBytesAsync(folder["a.png"], Png);
        var upload = new Pipe(new PipeOptions(pauseWriterThreshold: 0));
        await upload.Writer.WriteAsync(Png);
        await upload.Writer.CompleteAsync();

        var streamed = await model.AssessAsync(ImageSource.FromStream(upload.Reader.AsStream()));

        Assert.Equal((256, 224, null, null), (streamed.Width, streamed.Height, streamed.Deviation, streamed.Map));
        Assert.Equal(streamed.Score, model.Score(folder["a.png"]));
        Assert.Equal(streamed.Score, model.Score(Png));
        Assert.Equal(streamed.Score, model.Assess(ImageSource.FromPixels(Patch.Pixels, 256, 224)).Score);
    }

    [Fact]
    public void Options_set_the_size_and_add_the_map_and_the_faults()
    {
        using var plain = QualityModel.Load(ModelPath());
        using var full = QualityModel.Open(new() { Path = ModelPath(), Size = 300, Map = true, Explain = true });
        var photo = ImageSource.FromFile(Repository.Sample("chelsea.png"));

        var (shrunk, result) = (plain.Assess(photo), full.Assess(photo));

        Assert.NotEqual(shrunk.Score, result.Score, 0.01);
        Assert.Equal((451, 300), (shrunk.Width, shrunk.Height));
        Assert.Equal((300 / 16, 451 / 16), (result.Map!.Count, result.Map[0].Count));
        Assert.Equal([Fault.Small], result.Faults);
        Assert.Empty(shrunk.Faults);
        Assert.False(full.KnowsFaults);
    }

    [Fact]
    public async Task Many_images_come_back_in_order_and_each_bad_one_has_its_kind()
    {
        var options =
            new QualityModelOptions { Path = ModelPath(), Threads = 3, MaxMegapixels = 0.1, MaxStreamBytes = 99 };
        using var model = QualityModel.Open(options);
        ImageSource[] images =
        [
            ImageSource.FromBytes(Png),
            ImageSource.FromFile(folder["absent.png"]),
            ImageSource.FromBytes(Png.AsMemory(0, 3000)),
            ImageSource.FromBytes("no image"u8.ToArray()),
            ImageSource.FromFile(Repository.Sample("coffee.png")),
            ImageSource.FromPixels(new byte[400 * 400 * 3], 400, 400),
            ImageSource.FromStream(new MemoryStream(Png)),
            ImageSource.FromBytes(Png),
        ];

        var outcomes = await model.AssessManyAsync(images).ToListAsync();

        ErrorKind?[] kinds =
        [
            null, ErrorKind.ImageNotFound, ErrorKind.DamagedImage, ErrorKind.UnsupportedImage,
            ErrorKind.ImageTooLarge, ErrorKind.ImageTooLarge, ErrorKind.ImageTooLarge, null,
        ];
        Assert.Equal(images, outcomes.Select(outcome => outcome.Image));
        Assert.Equal(kinds, outcomes.Select(outcome => outcome.Error?.Kind));
        Assert.Equal(outcomes[0].Result!.Score, outcomes[^1].Result!.Score);
    }

    [Fact]
    public async Task An_endless_list_and_a_stalled_upload_can_be_left()
    {
        var model = QualityModel.Open(new() { Path = ModelPath(), Threads = 1 });
        var taken = 0;
        var endless = Enumerable.InfiniteSequence(1, 1).Select(count => ImageSource.FromBytes(Png, $"{taken = count}"));
        using var cancel = new CancellationTokenSource();

        var stalled = model.AssessAsync(ImageSource.FromStream(new Pipe().Reader.AsStream()), cancel.Token);
        var first = await model.AssessManyAsync(endless).FirstAsync();
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stalled);
        Assert.Equal(("1", 2), (first.Image.Name, taken));
        model.Dispose();
        Assert.Throws<ObjectDisposedException>(() => model.Score(Png));
    }

    [Fact]
    public void A_model_or_a_device_that_cannot_be_used_has_its_kind()
    {
        static BiqaException Refusal(QualityModelOptions options) =>
            Assert.Throws<BiqaException>(() => QualityModel.Open(options));

        var otherMethod = Refusal(new() { Path = SavedModel.Unpack(folder, "deepbqa") });

        Assert.Equal(ErrorKind.InvalidModel, Refusal(new() { Path = Repository.Sample("clock.png") }).Kind);
        Assert.Equal(ErrorKind.DeviceUnavailable, Refusal(new() { Path = ModelPath(), Device = "cuda" }).Kind);
        Assert.Equal(ErrorKind.DeviceUnavailable, otherMethod.Kind);
        Assert.Contains("HyperIqa.Core", otherMethod.Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => QualityModel.Open(new() { Threads = 0 }));
        Assert.Throws<ArgumentException>(() => ImageSource.FromPixels(new byte[11], 2, 2));
    }

    private string ModelPath() => SavedModel.Unpack(folder, "hyperiqa");
}
