using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>Rows that a program can act on.</summary>
public sealed class RowTests : QuickScoring
{
    [Fact]
    public void A_share_fails_the_worst_images_and_each_row_says_whether_it_passed_and_why()
    {
        SaveParts("in", 5);
        Folder.Write("in/broken.jpg", "broken");

        var outcome = Run("predict in gone.png --fail-under 50% --sort worst --format jsonl");

        var rows = Rows(outcome.Output);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal([false, false, true, true, true, false, false], rows.Select(row => (bool)row["passed"]!));
        Assert.All(rows, row => Assert.Equal((bool)row["passed"]!, row["reasons"] is null));
        Assert.True((double)rows[1]["score"]! > (double)rows[2]["score"]!);
        Assert.EndsWith("is in the worst 50%", (string)rows[0]["reasons"]![0]!);
        Assert.Equal(["UnsupportedImage", "ImageNotFound"], rows[5..].Select(row => (string)row["error_kind"]!));
    }

    [Fact]
    public void A_share_is_exact_among_equal_scores_and_CSV_gains_no_column()
    {
        SaveParts("in", 4, _ => Part(0));

        var outcome = Run("predict in --fail-under 25% --only failing --format csv");

        Assert.Matches(@"^path,score,error\nin.3\.png,[\d.]+,\n$", outcome.Output);
    }

    [Fact]
    public void Near_copies_name_the_best_among_them_and_fail_only_on_request()
    {
        Save("in/a.png", Part(0));
        Save("in/b.png", Resampler.Resize(Part(0), 432, 288));
        Save("in/c.png", Part(5));

        var marked = Run("predict in --duplicates --fail-under 999 --sort best --output s.jsonl");
        var resumed = Run("predict in --duplicates --sort best --output s.jsonl --resume");
        var dropped = Run("predict in --fail-on duplicate --only failing --format paths");

        var rows = Rows(Text("s.jsonl"));
        var copies = rows.FindAll(row => !((string)row["path"]!).EndsWith("c.png", StringComparison.Ordinal));
        Assert.Equal((0, 0, 1), (marked.ExitCode, resumed.ExitCode, dropped.ExitCode));
        Assert.Same(copies[1], Assert.Single(rows, row => row["duplicate_of"] is not null));
        Assert.Equal((string)copies[0]["path"]!, (string)copies[1]["duplicate_of"]!);
        Assert.Equal($"{copies[1]["path"]}\n", dropped.Output);
    }

    [Fact]
    public void A_ruined_page_fails_its_file_and_is_named()
    {
        File.Copy(Repository.Fixture("failing-images/stack-ruined.tif"), Folder["a.tif"]);

        var row = Run("predict a.tif --model builtin --fast --fail-under 40 --format jsonl").Json(exitCode: 1);

        Assert.Equal((3, 2), ((int)row["frames"]!, (int)row["frame"]!));
        Assert.Contains("page 2 of 3", (string)row["reasons"]![0]!);
    }

    [Fact]
    public void Strengths_have_a_column_each_and_rank_the_images()
    {
        var sharp = Part(0).Crop(100, 50, 128, 128);
        Save("in/a.png", sharp);
        Save("in/b.png", Resampler.Resize(Resampler.Resize(sharp, 12, 12), 128, 128));
        const string Command = "predict in --model builtin --fast --strengths --sort blurry --output s.csv";

        Run(Command);
        var csv = File.ReadAllLines(Folder["s.csv"]).Select(line => line.Split(',')).ToList();
        Run($"{Command} --resume --format jsonl");

        var rows = Rows(Text("s.csv"));
        Assert.Equal(["path", "score", "error", .. rows[0]["strengths"]!.AsObject().Select(each => each.Key)], csv[0]);
        Assert.EndsWith("b.png", (string)rows[0]["path"]!);
        Assert.Equal(csv[1][Array.IndexOf(csv[0], "blurry")], $"{rows[0]["strengths"]!["blurry"]}");
        Assert.Contains("knows no faults, so --sort", Run("predict in --sort blurry").Errors);
    }
}
