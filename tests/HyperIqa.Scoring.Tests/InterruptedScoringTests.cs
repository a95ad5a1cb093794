using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Scoring.Tests;

/// <summary>Streams that fail or stall, and cancellation.</summary>
public sealed class InterruptedScoringTests : IDisposable
{
    private static readonly RgbImage Patch = ImageReader.Read(Repository.Sample("chelsea.png")).Crop(0, 0, 224, 224);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_stream_that_throws_costs_only_its_own_image()
    {
        using var model = QualityModel.Load(SavedModel.Unpack(folder, "hyperiqa"));
        Exception[] errors = [new IOException("reset"), new ObjectDisposedException("it"), new TaskCanceledException()];
        var images = errors
            .Select(error => ImageSource.FromStream(new ScriptedStream(Task.FromException<int>(error)), "upload"))
            .Append(ImageSource.FromPixels(Patch.Pixels, 224, 224));

        var outcomes = await model.AssessManyAsync(images).ToListAsync();

        Assert.Equal([.. errors, null], outcomes.Select(outcome => outcome.Error?.InnerException));
        Assert.Equal(ErrorKind.ImageNotFound, outcomes[0].Error!.Kind);
        Assert.StartsWith("upload: its stream cannot be read (reset).", outcomes[0].Error!.Message);
        Assert.NotNull(outcomes[^1].Result);
    }

    [Fact]
    public async Task A_stalled_stream_that_ignores_the_token_can_be_cancelled()
    {
        using var model = QualityModel.Load(SavedModel.Unpack(folder, "hyperiqa"));
        using var stream = new ScriptedStream(new TaskCompletionSource<int>().Task);
        using var cancel = new CancellationTokenSource();

        var stalled = model.AssessAsync(ImageSource.FromStream(stream), cancel.Token);
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stalled.WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Theory]
    [InlineData("builtin")]
    [InlineData("hyperiqa")]
    public void A_decoded_image_is_not_scored_once_the_call_is_cancelled(string name)
    {
        var model = ModelReader.Read(name);
        using var scorer = ModelKinds.Of(model).Open(model, new ComputeOptions("cpu", Threads: 1), new());
        var input = scorer.Read(options => SizedImage.Of(Patch, options), new(), explain: false);

        Assert.Throws<OperationCanceledException>(
            () => scorer.Score(input, map: false, explain: false, new CancellationToken(canceled: true)));
    }

    /// <param name="read">How every read ends.</param>
    private sealed class ScriptedStream(Task<int> read) : MemoryStream
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(read);
    }
}
