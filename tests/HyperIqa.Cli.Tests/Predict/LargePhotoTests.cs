using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>A photo that is larger than the screen, with noise that the screen hides.</summary>
public sealed class LargePhotoTests : IDisposable
{
    private readonly TempFolder folder = new();

    public LargePhotoTests()
    {
        var photo = ImageReader.Read(Repository.Sample("coffee.png"));
        var random = new Random(0);

        // Neighbours get opposite errors, which shrinking cancels.
        for (var at = 0; at < photo.Pixels.Length - 3; at += at % 3 == 2 ? 4 : 1)
        {
            var error = random.Next(-30, 31);
            photo.Pixels[at] = (byte)Math.Clamp(photo.Pixels[at] + error, 0, 255);
            photo.Pixels[at + 3] = (byte)Math.Clamp(photo.Pixels[at + 3] - error, 0, 255);
        }
        File.WriteAllBytes(folder["photo.png"], ImageWriter.Png(photo));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Fail_on_looks_at_full_size_also_when_it_resumes_rows_that_did_not()
    {
        var explained = Run("--explain", "--output", "rows.jsonl");
        Assert.Equal(0, explained.ExitCode);
        Assert.DoesNotContain("noisy", File.ReadAllText(folder["rows.jsonl"]));

        var gate = Run("--fail-on", "noisy", "--output", "rows.jsonl", "--resume");

        Assert.Equal(1, gate.ExitCode);
        Assert.Contains("it is noisy", gate.Errors);
    }

    [Fact]
    public void A_baseline_that_never_looked_at_full_size_still_excuses_the_unchanged_photo()
    {
        Run("--explain", "--output", "rows.jsonl");

        Assert.Equal(0, Run("--fail-on", "noisy", "--baseline", "rows.jsonl").ExitCode);
    }

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command(["predict", "photo.png", "--size", "224", .. arguments]);
        command.WorkingDirectory = folder.Root;
        return Biqa.Run(command);
    }
}
