using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Tests.Predict;

public sealed class QualityGateScriptTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [UnixFact]
    public void Only_added_and_changed_images_are_judged_and_a_poor_one_may_stay_as_poor()
    {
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

    [UnixFact]
    public void An_unreadable_image_or_a_missing_branch_does_not_pass()
    {
        folder.Write("new photo.PNG", "broken");
        Shell("git init -q && git commit -qm old --allow-empty && git tag base && git add . && git commit -qm new");
        Assert.Equal(2, Shell("\"$GATE\" --since no-such-branch 100").ExitCode);
        Assert.Equal(3, Shell("\"$GATE\" --since base 42").ExitCode);
        Assert.StartsWith("new photo.PNG,", Assert.Single(File.ReadLines(folder["results/scores.csv"]).Skip(1)));

        var whole = Shell("\"$GATE\" 42 .");
        Assert.Equal(3, whole.ExitCode);
        Assert.Contains("0 under 42", whole.Errors);
    }

    [UnixFact]
    public void A_branch_that_adds_images_passes_and_the_deleted_ones_are_counted()
    {
        folder.Write("site/old.png", "an old image");
        Shell("git init -q && git add site && git commit -qm old && git tag base");
        File.Copy(Repository.Sample("clock.png"), folder["site/added.png"]);
        const string Gate = "git add site && git commit -qm next && \"$GATE\" --since base --max-drop 1 1 site";

        var added = Shell(Gate);
        var replaced = Shell($"rm site/old.png && {Gate}");
        var mistyped = Shell("\"$GATE\" --since base 1 sight");

        Assert.Equal((0, 0, 2), (added.ExitCode, replaced.ExitCode, mistyped.ExitCode));
        Assert.Contains("1 checked (1 new), 0 gone", added.Errors);
        Assert.Contains("1 checked (1 new), 1 gone", replaced.Errors);
        Assert.False(File.Exists(folder["results/summary.md"]));
    }

    [UnixFact]
    public void An_image_is_followed_to_another_ending_and_may_not_become_too_small()
    {
        var (better, worse) = TwoImages();
        var photo = ImageReader.Read(Repository.Sample("clock.png"));
        File.WriteAllBytes(folder["site/a.jpg"], better);
        File.WriteAllBytes(folder["site/b.png"], ImageWriter.Png(photo));
        File.WriteAllBytes(folder["site/icon.png"], ImageWriter.Png(photo.Crop(0, 0, 16, 16)));
        Shell("git init -q && git add site && git commit -qm old && git tag base && rm site/a.jpg");
        File.WriteAllBytes(folder["site/a.png"], worse);
        File.WriteAllBytes(folder["site/b.png"], ImageWriter.Png(photo.Crop(0, 0, 40, 40)));
        File.WriteAllBytes(folder["site/icon.png"], ImageWriter.Png(photo.Crop(0, 0, 32, 32)));

        var outcome = Shell(
            "git add site && git commit -qm new && \"$GATE\" --since base --min-size 99 --max-drop 0 1");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("fail: site/a.png: it is [0-9.]+ worse than its baseline", outcome.Errors);
        Assert.Contains("fail: site/b.png: it is too small", outcome.Errors);
        Assert.Contains("2 checked (0 new), 0 gone, 1 left out", outcome.Errors);
    }

    [UnixFact]
    public void An_old_version_in_Git_LFS_is_fetched_or_the_gate_stops()
    {
        var (better, worse) = TwoImages();
        File.Copy(Repository.Fixture("awkward-images/lfs.png"), folder["site/a.png"]);
        Shell("git init -q && git add site && git commit -qm old && git tag base");
        File.WriteAllBytes(folder["site/a.png"], worse);
        File.WriteAllBytes(folder["stored"], better);
        Shell("git commit -qam new");
        Outcome WithLfs(string script)
        {
            folder.Write("bin/git-lfs", $"#!/bin/sh\n{script}\n");
            return Shell("chmod +x bin/git-lfs && PATH=$PWD/bin:$PATH \"$GATE\" --since base --max-drop 0 1");
        }

        var (broken, working) = (WithLfs("exit 1"), WithLfs("cat stored"));

        Assert.Equal((2, 1), (broken.ExitCode, working.ExitCode));
        Assert.Contains("site/a.png, since its old version was a Git LFS pointer", broken.Errors);
        Assert.Contains("worse than its baseline", working.Errors);
    }

    [UnixFact]
    public void The_manuals_command_moves_two_rejects_of_one_name()
    {
        var manual = string.Concat(Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md")
            .Select(File.ReadAllText));
        var command = Regex.Match(manual, "biqa predict [^`]*rejects.list[^`]*xargs[^`]*").Value;
        folder.Write("photos/a/it's.jpg", "first");
        folder.Write("photos/b/it's.jpg", "second");

        var outcome = Shell($"biqa() {{ find photos -type f -print0; }}\n{command}");

        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(
            ["first", "second"],
            Directory.GetFiles(folder["rejects"], "*", SearchOption.AllDirectories).Select(File.ReadAllText).Order());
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
