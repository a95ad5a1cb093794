using System.Diagnostics;
using System.Text;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Tests.Predicting;

public sealed class QualityGateScriptTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Only_added_and_changed_images_are_judged_and_a_poor_one_may_stay_as_poor()
    {
        if (OperatingSystem.IsWindows())
            return;
        var (poor, poorer) = TwoImages();
        foreach (var name in new[] { "touched", "worsened", "moved and touched", "deleted" })
            File.WriteAllBytes(folder[$"site/{name}.png"], name == "deleted" ? poorer : [.. poor, .. Tail(name)]);
        folder.Write("site/renamed.jpg", "broken long ago");
        Assert.Equal(0, Shell("git init -q && git add site && git commit -qm old && git tag base").ExitCode);

        // Every image scores under 100.
        const string Gate =
            "git add site && git commit -qm next && cd site && \"$GATE\" --since base --max-drop 90 100";
        var renamed = Shell($"git mv site/renamed.jpg site/name.jpg && rm site/deleted.png && {Gate}");
        Assert.Equal(0, renamed.ExitCode);
        Assert.Contains("No image has changed", renamed.Errors);
        Assert.Contains("no image to score", File.ReadAllText(folder["results/summary.md"]));

        // Bytes after the end of a PNG change the file, and not its pixels.
        File.WriteAllBytes(folder["site/touched.png"], poor);
        File.Delete(folder["site/moved and touched.png"]);
        File.WriteAllBytes(folder["site/new/-é.PNG"], [.. poor, .. Tail("moved and touched"), 0]);
        var touched = Shell(Gate);
        Assert.True(touched.ExitCode == 0, touched.Errors);
        Assert.Contains("Scored 2 images, 0 failing. Excused 2", touched.Errors);

        File.WriteAllBytes(folder["site/worsened.png"], poorer);
        File.Copy(Repository.Sample("clock.png"), folder["site/added.png"]);
        folder.Write("site/notes.txt", "notes");
        var worsened = Shell(Gate);
        Assert.Equal(1, worsened.ExitCode);
        var failures = worsened.Errors.Split('\n').Select(line => line.Split(": ")).Where(line => line[0] == "fail");
        Assert.Equal(["added.png", "worsened.png"], failures.Select(line => line[1]));
        Assert.Contains("2 of 4 images failed", File.ReadAllText(folder["results/summary.md"]));
    }

    [Fact]
    public void An_unreadable_image_or_a_missing_branch_does_not_pass()
    {
        if (OperatingSystem.IsWindows())
            return;
        folder.Write("new photo.PNG", "broken");
        Shell("git init -q && git commit -qm old --allow-empty && git tag base && git add . && git commit -qm new");
        Assert.Equal(2, Shell("\"$GATE\" --since no-such-branch 100").ExitCode);
        Assert.Equal(3, Shell("\"$GATE\" --since base 42").ExitCode);
        Assert.StartsWith("new photo.PNG,", Assert.Single(File.ReadLines(folder["results/scores.csv"]).Skip(1)));

        var whole = Shell("\"$GATE\" 42 .");
        Assert.Equal(3, whole.ExitCode);
        Assert.Contains("0 under 42", whole.Errors);
    }

    private static byte[] Tail(string text) => Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(text, 300)));

    private static (byte[] Better, byte[] Worse) TwoImages()
    {
        using var scorer = Scorer.Open(TinyModel.Path, new ComputeOptions("cpu", Precision.Fp32, Threads: 1));
        string[] photos = ["chelsea.png", "astronaut.png"];
        var sorted = photos.Select(name => ImageReader.Read(Repository.Sample(name)).Crop(0, 0, 224, 224))
            .OrderBy(image => scorer.Score(image).Score)
            .ToList();
        return (ImageWriter.Png(sorted[1]), ImageWriter.Png(sorted[0]));
    }

    private Outcome Shell(string line)
    {
        const string Prelude = """
            biqa() { dotnet "$DLL" "$@"; }; export -f biqa
            git() { command git -c user.name=a -c user.email=a@example.com -c commit.gpgsign=false "$@"; }

            """;
        return Biqa.Run(new ProcessStartInfo("bash", ["-c", Prelude + line])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["DLL"] = Path.Combine(AppContext.BaseDirectory, "biqa.dll"),
                ["GATE"] = Path.Combine(Repository.Root, "scripts", "quality-gate.sh"),
                ["BIQA_RESULTS"] = folder["results"],
                ["BIQA_MODEL"] = TinyModel.Path,
            },
        });
    }
}
