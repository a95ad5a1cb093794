using System.Text;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;

namespace HyperIqa.Cli.Tests.Predict;

public sealed class OutputFileTests : IDisposable
{
    private static readonly Prediction[] Rows =
    [
        new("=cmd.jpg", 71.25) { Hash = "1" },
        new("a \"b\",\nété.png", -0.5) { Hash = "2" },
        new("bad.jpg", null, "cut short, \"twice\""),
        new("c.jpg", 3.123456) { Hash = "3" },
    ];

    private static readonly ScoreSettings ModelA = new("model A", "fp32"), ModelB = new("model B", "fp32");

    private readonly TempFolder folder = new();

    public static TheoryData<string> Formats => BaselineTests.Formats;

    private string Output => folder["scores"];

    private string Journal => folder[".scores.biqa-journal"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_stopped_run_leaves_the_old_file_and_is_resumed_to_the_same_end(string name)
    {
        var layout = new RowLayout(Enum.Parse<RowFormat>(name));
        Run(layout, Rows, resumes: false);
        var unbroken = File.ReadAllText(Output);
        Run(layout, [Rows[0] with { Hash = "older", Score = 5 }], resumes: false);
        var old = (File.ReadAllText(Output), File.ReadAllText(folder[".scores.biqa"]));

        Run(layout, Rows[..2], resumes: false, ends: false);

        Assert.Equal(old, (File.ReadAllText(Output), File.ReadAllText(folder[".scores.biqa"])));
        Assert.Equal(2, Run(layout, Rows));
        Assert.Equal(unbroken, File.ReadAllText(Output));
        Assert.Equal([".scores.biqa", "scores"], Directory.GetFiles(folder.Root).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_journal_cut_at_any_byte_gives_back_its_whole_rows_after_any_number_of_kills()
    {
        var layout = new RowLayout(RowFormat.Csv);
        Run(layout, Rows[..2], ends: false);
        var journal = File.ReadAllBytes(Journal);

        for (var length = 0; length <= journal.Length; length++)
        {
            File.WriteAllBytes(Journal, journal[..length]);
            Assert.Equal(journal[..length].Count(each => each == '}'), Run(layout, Rows, ends: false));
            Assert.Equal(3, Run(layout, Rows, ends: false));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Rows_of_other_images_keep_their_names_and_every_column(string name)
    {
        var layout = new RowLayout(Enum.Parse<RowFormat>(name))
        {
            OtherScores = ["score_a", "score_long_name"],
            HasDeviations = true,
            HasFaults = true,
            Strengths = ["dark", "small"],
        };
        ScoreSettings[] models = [ModelA, .. layout.OtherScores.Select(column => ModelB with { Column = column })];
        string[] names = ["1.5  2  a  dark 1 2", "-  b.jpg", "e\u0301 \u0001.png", "#x;y.jpg"];
        var rows = names.Select((path, at) => new Prediction(path, 7.5 + at, Deviation: at == 1 ? null : 0.25)
        {
            OtherScores = new Dictionary<string, double?> { ["score_a"] = -1234.5, ["score_long_name"] = null },
            Faults = at == 0 ? [] : ["low-contrast", "small"],
            Size = (30, 123456),
            Strengths = new Dictionary<string, double> { ["dark"] = 0.125, ["small"] = 1 },
            Hash = $"{at}",
        }).Append(Rows[2]).ToArray();
        Run(layout, rows, models: models);
        var before = File.ReadAllText(Output);

        Run(new RowLayout(layout.Format) { OtherScores = layout.OtherScores }, [], models: models);

        Assert.Equal(before, File.ReadAllText(Output));
        Assert.Equal(4, Run(layout, rows, models: models));
        Assert.Equal(before, File.ReadAllText(Output));
    }

    [Fact]
    public void A_score_follows_the_contents_and_not_the_path()
    {
        var layout = new RowLayout(RowFormat.Csv);
        Run(layout, [new("a", 1) { Hash = "1" }, new("b", 2) { Hash = "2" }]);

        Assert.Equal(1, Run(layout, [new("./a", 8) { Hash = "changed" }, new("b", 9) { Hash = "1" }]));
        Assert.Equal("path,score,error\n./a,8,\nb,1,\n", File.ReadAllText(Output));
    }

    [Theory]
    [InlineData("path,score,error\r\n./b,2,\r\nother,9,\r\npath,score,error\r\ne\u0301,1,\r\n")]
    [InlineData("path;score;error\r\nother;9,0;\r\nb;1,5;\r\n;;\r\n")]
    [InlineData("\uFEFFScore\tPath\tError\t\n9\tother\t\t\n")]
    [InlineData("path,score,error\nother,9,\nb,4")]
    [InlineData("   score  path\n  9.0000  other\n 12.5000  b.j")]
    [InlineData("[\n  {\"path\":\"other\",\"score\":9},\n  {\"path\":\"b\",\"sc")]
    [InlineData("{\"path\":\"other\",\"score\":9}\n{\"path\":\"b\",\"sc")]
    public void A_file_of_an_earlier_release_keeps_its_other_rows_and_its_inputs_are_scored_again(string text)
    {
        File.WriteAllText(Output, text);
        folder.Write(".scores.biqa", "model A\n");

        Assert.Equal(0, Run(new(RowFormat.Csv), [new("\u00E9", 7) { Hash = "1" }, new("b", 8) { Hash = "2" }]));
        Assert.Equal("path,score,error\nother,9,\n\u00E9,7,\nb,8,\n", File.ReadAllText(Output));
    }

    [Theory]
    [InlineData("my notes")]
    [InlineData("path,mos\na.jpg,3.5\n")]
    [InlineData("path,score\na.jpg,3.123456\n")]
    [InlineData("image,rating\n")]
    [InlineData("path,score,error,note\na,1,,keep this\n")]
    [InlineData("path,score,error,\na,1,,keep this\n")]
    [InlineData("path,score,error\na,1,,keep this\n")]
    [InlineData("path,score,error\na,NaN,\nb,2,\n")]
    [InlineData("[{\"path\": \"a.jpg\", \"score\": 3.5}]")]
    [InlineData("{\"a.jpg\": 3.5}")]
    [InlineData("{\"path\":\"a\",\"score\":1.123456,\"note\":\"keep this\"}\n")]
    public void A_file_that_is_not_ours_is_refused_and_left_alone(string text)
    {
        File.WriteAllText(Output, text);
        foreach (var resumes in new[] { false, true })
        {
            var error = Assert.Throws<BiqaException>(() => Run(new(RowFormat.Csv), Rows, resumes));
            Assert.Contains("The file is unchanged", error.Message);
        }
        Assert.Equal(text, File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Changed_bytes_in_the_file_or_its_record_give_rows_or_a_clear_error(string name)
    {
        var layout = new RowLayout(Enum.Parse<RowFormat>(name));
        Run(layout, Rows);
        var random = new Random(3);
        foreach (var path in new[] { Output, folder[".scores.biqa"] })
        {
            var file = File.ReadAllBytes(path);
            for (var round = 0; round < 100; round++)
            {
                var damaged = file.ToArray();
                damaged[random.Next(file.Length)] =
                    round % 2 == 0 ? (byte)random.Next(256) : file[random.Next(file.Length)];
                File.WriteAllBytes(path, damaged);
                var error = Record.Exception(() => Run(layout, [], ends: false));
                Assert.True(error is null or BiqaException, $"{Encoding.UTF8.GetString(damaged)}: {error}");
            }
            File.WriteAllBytes(path, file);
        }
    }

    [Fact]
    public void Scores_of_another_model_are_not_mixed_in_but_a_run_that_replaces_them_resumes()
    {
        var layout = new RowLayout(RowFormat.Jsonl);
        Run(layout, Rows);

        Assert.Contains("by model A", Assert.Throws<BiqaException>(() => Run(layout, Rows, models: [ModelB])).Message);
        Assert.Throws<BiqaException>(() => Run(layout, Rows, models: [ModelA with { Precision = "bf16" }]));
        Run(layout, Rows[..1], resumes: false, ends: false, [ModelB]);
        Assert.Equal(1, Run(layout, Rows[..2], models: [ModelB]));
        Assert.Equal(2, File.ReadAllLines(Output).Length);
    }

    [Fact]
    public void Rows_of_an_unknown_model_are_kept_but_not_recorded_as_this_ones()
    {
        File.WriteAllText(Output, "path,score,error\nother,9,\n");

        Run(new(RowFormat.Csv), Rows);

        Assert.Empty(ScoreRecord.ReadSettings(Output));
        Assert.Equal(3, Run(new(RowFormat.Csv), [.. Rows, new("other", 8) { Hash = "4" }]));
        Assert.Equal(ModelA.Scoring, Assert.Single(ScoreRecord.ReadSettings(Output)).Scoring);
    }

    [Fact]
    public void A_second_run_cannot_write_to_the_same_file()
    {
        using var first = new OutputFile(Output, new(RowFormat.Csv), [ModelA], resumes: false);
        Assert.Contains("another run", Assert.Throws<BiqaException>(() => Run(new(RowFormat.Csv), Rows)).Message);
    }

    [UnixFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void A_link_stays_a_link_and_a_private_file_stays_private()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(folder.Write("real", ""), Private);
        File.CreateSymbolicLink(Output, "real");

        Run(new(RowFormat.Csv), Rows);

        Assert.Equal(("real", Private), (new FileInfo(Output).LinkTarget, File.GetUnixFileMode(folder["real"])));
        Assert.StartsWith("path,score,error\n", File.ReadAllText(folder["real"]));
    }

    [Theory]
    [InlineData(true, "./-r.jpg\0a\nb.jpg\0")]
    [InlineData(false, "./-r.jpg\na\\nb.jpg\n")]
    public void A_list_of_paths_holds_no_option_and_no_second_name(bool endsWithNul, string expected)
    {
        var layout = new RowLayout(RowFormat.Paths) { EndsWithNul = endsWithNul };
        Run(layout, Rows, resumes: false);
        Run(layout, [new("-r.jpg", 1), new("a\nb.jpg", 2)], resumes: false);
        Assert.Equal(expected, File.ReadAllText(Output).Replace(".\\-", "./-"));
    }

    /// <returns>How many of the rows had an earlier score.</returns>
    private int Run(
        RowLayout layout, Prediction[] rows, bool resumes = true, bool ends = true, ScoreSettings[]? models = null)
    {
        using var file = new OutputFile(Output, layout, models ?? [ModelA], resumes);
        var resumed = 0;
        foreach (var fresh in rows)
        {
            var earlier = file.Earlier(fresh.Hash ?? "").FirstOrDefault();
            var row = earlier is null ? fresh : earlier with { Path = fresh.Path };
            resumed += earlier is null ? 0 : 1;
            file.Keep(row, isResumed: earlier is not null);
            file.Write(new Verdict(row));
        }
        if (ends)
            file.Commit();
        return resumed;
    }
}
