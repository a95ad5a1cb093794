using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using static System.FormattableString;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>Changes a folder at random, and holds the gate to a model that knows what was done to each file.</summary>
public sealed class GatePropertyTests : IDisposable
{
    private const int MinSize = 100;

    private static readonly Lazy<(Picture Good, Picture Ruined)> Pictures = new(ScorePictures);

    private static readonly byte[] Thumbnail =
        ImageWriter.Png(ImageReader.Read(Repository.Sample("chelsea.png")).Crop(0, 0, 32, 32));

    private readonly TempFolder folder = new();

    private enum Change
    {
        None,
        Add,
        Delete,
        Rename,
        Reencode,
        Decompose,
        Shrink,
        Ruin,
        Break,
    }

    private enum Content
    {
        Good,
        Ruined,
        Small,
        Unreadable,
    }

    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, 16)];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_exit_code_and_the_counts_follow_from_the_changes(int seed)
    {
        var random = new Random(seed);
        Content[] starts = [Content.Good, Content.Good, Content.Good, Content.Ruined, Content.Small];
        var before = random.GetItems(starts, random.Next(1, 5))
            .Select((content, index) => new Image($"\u1E25{index}.png", content, Before: content)).ToList();
        var after = before.SelectMany(image => random.GetItems(Enum.GetValues<Change>(), 2).Aggregate(
            new List<Image> { image }, (images, change) => [.. images.SelectMany(each => Apply(change, each))]))
            .DistinctBy(image => image.Name).ToList();
        WriteBaseline(before);
        Directory.CreateDirectory(folder["in"]);
        after.ForEach(image => File.WriteAllBytes(folder[$"in/{image.Name}"], Bytes(image.Now)));
        var hasLimit = random.Next(2) == 0;

        var outcome = RunGate(hasLimit);

        var (exitCode, counts) = Expect(before.Count, after, hasLimit);
        Assert.True(exitCode == outcome.ExitCode, $"Expected {exitCode}:\n{string.Join('\n', after)}\n{outcome}");
        Assert.EndsWith(counts, outcome.Errors.TrimEnd());
        Assert.Contains(counts, File.ReadAllText(folder["summary.md"]));
    }

    private static Image[] Apply(Change change, Image image) => change switch
    {
        Change.Add => [image, new Image($"added-{image.Name}", Content.Good, Before: null)],
        Change.Delete => [],
        Change.Rename => [new Image($"renamed-{image.Name}", image.Now, Before: null)],
        // biqa tells a format by its bytes. They stay as they are, so that the score is known.
        Change.Reencode => [image with { Name = Path.ChangeExtension(image.Name, ".webp") }],
        Change.Decompose => [image with { Name = image.Name.Replace("\u1E25", "h\u0323") }],
        Change.Shrink => [image with { Now = Content.Small }],
        Change.Ruin => [image with { Now = Content.Ruined }],
        Change.Break => [image with { Now = Content.Unreadable }],
        _ => [image],
    };

    private static (int ExitCode, string Counts) Expect(int inBaseline, List<Image> images, bool hasLimit)
    {
        var followed = images.Count(image => image.Before is not null);
        var unreadable = images.Count(image => image.Now == Content.Unreadable);
        var leftOut = images.Count(image => image is { Now: Content.Small, Before: null or Content.Small });
        var added = images.Count(image => image is { Now: Content.Good or Content.Ruined, Before: null });
        var fails = images.Exists(image => image
            is { Now: Content.Small, Before: Content.Good or Content.Ruined }
            or { Now: Content.Ruined, Before: Content.Good or Content.Small }
            || (hasLimit && image is { Now: Content.Ruined, Before: null }));
        var exitCode = images.Count > 0 && followed == 0 ? 2 : fails ? 1 : unreadable > 0 ? 3 : 0;
        return (exitCode, $" {images.Count - leftOut - unreadable} checked ({added} new), "
            + $"{inBaseline - followed} gone, {leftOut} left out, {unreadable} unreadable.");
    }

    // The tiny model is untrained, so whichever picture it scores lower stands for the ruined one.
    private static (Picture Good, Picture Ruined) ScorePictures()
    {
        using var scorer = Scorer.Open(TinyModel.Path, new ComputeOptions("cpu", Precision.Fp32, Threads: 1));
        var photo = ImageReader.Read(Repository.Sample("astronaut.png")).Crop(0, 0, 224, 224);
        var blurred = Resampler.Resize(Resampler.Resize(photo, 4, 4), 224, 224);
        var sorted = new[] { photo, blurred }
            .Select(image => new Picture(ImageWriter.Png(image), scorer.Score(image).Score))
            .OrderBy(picture => picture.Score).ToList();
        return (sorted[1], sorted[0]);
    }

    private static byte[] Bytes(Content content) => content switch
    {
        Content.Good => Pictures.Value.Good.Png,
        Content.Ruined => Pictures.Value.Ruined.Png,
        Content.Small => Thumbnail,
        _ => "broken"u8.ToArray(),
    };

    private void WriteBaseline(List<Image> images) => File.WriteAllLines(
        folder["old.csv"],
        images.Select(image =>
        {
            var picture = image.Now == Content.Ruined ? Pictures.Value.Ruined : Pictures.Value.Good;
            var side = image.Now == Content.Small ? 32 : 224;
            return Invariant($"in/{image.Name},{picture.Score:0.000000},,small,{side},{side}");
        }).Prepend("path,score,error,faults,width,height"));

    private Outcome RunGate(bool hasLimit)
    {
        var (good, ruined) = Pictures.Value;
        string[] limit = hasLimit ? ["--fail-under", Invariant($"{(good.Score + ruined.Score) / 2}")] : [];
        var command = Biqa.Command(
        [
            "predict", "in", "--model", TinyModel.Path, "--precision", "fp32", "--baseline", "old.csv", .. limit,
            "--max-drop", "0", "--min-size", $"{MinSize}", "--allow-empty", "--summary", "summary.md",
        ]);
        command.WorkingDirectory = folder.Root;
        return Biqa.Run(command);
    }

    /// <param name="Before">What the baseline has of it. Null if the gate should take it for new.</param>
    private sealed record Image(string Name, Content Now, Content? Before);

    private sealed record Picture(byte[] Png, double Score);
}
