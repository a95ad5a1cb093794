using System.Text;
using HyperIqa.Cli.Output.Scores;

namespace HyperIqa.Cli.Tests.Predict;

public sealed class OutputFileTests : IDisposable
{
    private static readonly Prediction[] Rows =
    [
        new("=cmd.jpg", 71.25),
        new("a \"b\",\nété.png", -0.5),
        new("bad.jpg", null, "cut short, \"twice\""),
        new("=cmd.jpg", 71.25),
    ];

    private static readonly ScoreSettings ModelA = new("model A", "fp32");

    private readonly TempFolder folder = new();

    public static TheoryData<string> Formats { get; } = ["Table", "Csv", "Tsv", "Json", "Jsonl"];

    private string Output => folder["scores"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_cut_at_any_byte_gives_back_its_whole_rows(string name)
    {
        var format = Enum.Parse<RowFormat>(name);
        var reader = RowReader.For("scores", format);
        using var file = new MemoryStream();
        var writer = new RowWriter(file, new RowLayout(format));
        var ends = Rows.Select(row =>
        {
            writer.Write(row);
            // A JSON row is whole at its brace, before the line break.
            return file.Length - (format == RowFormat.Jsonl ? 1 : 0);
        }).ToList();
        writer.End();

        for (var length = 0; length <= file.Length; length++)
        {
            var whole = Rows[..ends.Count(end => end <= length)]
                .Select(row => row with { Path = reader.AsRead(row.Path) });
            Assert.Equal(whole, reader.Read(file.ToArray()[..length]));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_resumed_run_scores_only_what_is_missing_and_ends_as_an_unbroken_one(string name)
    {
        var format = Enum.Parse<RowFormat>(name);
        Assert.Equal(4, Run(format, Rows));
        var unbroken = File.ReadAllBytes(Output);
        (int Length, int Scored)[] kills = [(3, 4), (unbroken.Length - 8, 2), (unbroken.Length, 1)];
        foreach (var (length, scored) in kills)
        {
            File.WriteAllBytes(Output, unbroken[..length]);
            Assert.Equal(scored, Run(format, Rows));
            Assert.Equal(unbroken, File.ReadAllBytes(Output));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Deviations_and_faults_outlast_a_kill_at_any_byte(string name)
    {
        var format = Enum.Parse<RowFormat>(name);
        var layout = new RowLayout(format) { HasDeviations = true, HasFaults = true, PathWidth = 12 };
        Prediction[] rows =
        [
            new("1.5  a  dark 1 2", 100, Deviation: 12.5) { Explanation = new([], 640, 480) },
            Rows[2],
            new("b.jpg", 7, Deviation: 0.25) { Explanation = new(["low-contrast", "small"], 30, 123456) },
        ];

        Assert.Equal(rows, RowReader.For("scores", format).Read(KillAtEveryByte(layout, rows)));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void The_columns_of_other_models_outlast_a_kill_at_any_byte_and_must_be_this_runs(string name)
    {
        var format = Enum.Parse<RowFormat>(name);
        string[] columns = ["score_a", "score_long_name"];
        var layout = new RowLayout(format) { OtherScores = columns, HasDeviations = true };
        Prediction Row(string path, params double?[] others) =>
            new(path, 7, Deviation: 0.25) { OtherScores = columns.Zip(others).ToDictionary() };
        Prediction[] rows = [Row("1.5  2  a", -1234.5, null), Rows[2], Row("-  b.jpg", null, 3)];

        var file = KillAtEveryByte(layout, rows);

        var read = RowReader.For("scores", format, columns).Read(file);
        Assert.Equal(rows.Select(row => row.Path), read.Select(row => row.Path));
        Assert.Equal(rows.SelectMany(row => row.OtherScores), read.SelectMany(row => row.OtherScores));
        Assert.Throws<BiqaException>(() => RowReader.For("scores", format, columns[0]).Read(file));
        Assert.Throws<BiqaException>(() => RowReader.For("scores", format, [.. columns, "score_c"]).Read(file));
    }

    [Fact]
    public void A_row_in_the_other_Unicode_form_is_resumed_and_not_repeated()
    {
        File.WriteAllText(Output, "path,score,error\ne\u0301,2,\n");
        Assert.Equal(0, Run(RowFormat.Csv, [new("\u00E9", 7)]));
        Assert.Equal("path,score,error\n\u00E9,2,\n", File.ReadAllText(Output));
    }

    [Fact]
    public void Joined_shards_end_in_input_order_after_the_rows_of_other_images()
    {
        File.WriteAllText(
            Output, "path,score,error\r\n./b,2,\r\nother,9,\r\npath,score,error\r\na,1,\r\n", Encoding.Unicode);
        Assert.Equal(1, Run(RowFormat.Csv, [new("a", 1), new("b", 2), new("c", 3)]));
        Assert.Equal("path,score,error\nother,9,\na,1,\nb,2,\nc,3,\n", File.ReadAllText(Output));
    }

    [Theory]
    [InlineData("path;score;error\r\na;1,5;\r\n;;\r\n")]
    [InlineData("\uFEFFScore\tPath\tError\t\n1.5\ta\t\t\n")]
    [InlineData("\"path\", \"score\", \"error\"\n\"a\", \"1.5\", \"\"\n")]
    public void A_CSV_file_that_a_spreadsheet_has_saved_still_resumes(string text)
    {
        File.WriteAllText(Output, text);
        Assert.Equal(0, Run(RowFormat.Csv, [new("a", 7)]));
        Assert.Equal("path,score,error\na,1.5,\n", File.ReadAllText(Output));
    }

    [Theory]
    [InlineData("Csv", "my notes", 1)]
    [InlineData("Csv", "path,score,error,note\na,1,,keep this\n", 1)]
    [InlineData("Csv", "path,score,error,\na,1,,keep this\n", 2)]
    [InlineData("Csv", "path,score,error\na,NaN,\nb,2,\n", 2)]
    [InlineData("Csv", "path,score,error\na,1,,keep this\n", 2)]
    [InlineData("Table", "path,score,error\n", 1)]
    [InlineData("Json", "{\"path\":\"a\",\"score\":1}\n", 1)]
    [InlineData("Jsonl", "true", 1)]
    [InlineData("Jsonl", "{\"path\":\"a\",\"score\":1,\"note\":\"keep this\"}\n", 1)]
    [InlineData("Jsonl", "{\"path\":\"a\",\"score\":1}\n{\"path\":\"b\",\"sc{\"path\":\"c\",\"score\":1}\n", 2)]
    public void A_file_that_is_not_ours_is_refused_and_left_alone(string format, string text, int line)
    {
        File.WriteAllText(Output, text);
        var error = Assert.Throws<BiqaException>(() => Run(Enum.Parse<RowFormat>(format), Rows));
        Assert.Contains($"line {line}:", error.Message);
        Assert.Equal(text, File.ReadAllText(Output));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Changed_bytes_give_rows_or_a_clear_error(string name)
    {
        var format = Enum.Parse<RowFormat>(name);
        Run(format, Rows);
        var (file, random) = (File.ReadAllBytes(Output), new Random(3));
        for (var round = 0; round < 500; round++)
        {
            var damaged = file.ToArray();
            damaged[random.Next(file.Length)] =
                round % 2 == 0 ? (byte)random.Next(256) : file[random.Next(file.Length)];
            var error = Record.Exception(() => Assert.All(
                RowReader.For("scores", format).Read(damaged),
                row => Assert.True(row.Score is null != row.Error is null)));
            Assert.True(error is null or BiqaException, $"{Encoding.UTF8.GetString(damaged)}: {error}");
        }
    }

    [Fact]
    public void Scores_of_another_model_are_not_mixed_in()
    {
        Run(RowFormat.Jsonl, Rows);
        var error = Assert.Throws<BiqaException>(() => Run(RowFormat.Jsonl, Rows, new("model B", "fp32")));
        Assert.Contains("scored with model A", error.Message);
        error = Assert.Throws<BiqaException>(() => Run(RowFormat.Jsonl, Rows, new("model A", "bf16")));
        Assert.Contains("in fp32, and this run has model A, in bf16", error.Message);
        Assert.Equal(1, Run(RowFormat.Jsonl, Rows));
    }

    [Fact]
    public void A_second_run_cannot_write_to_the_same_file()
    {
        using var first = OutputFile.Open(Output, new RowLayout(RowFormat.Csv), ModelA, resumption: null);
        Assert.Contains("another run", Assert.Throws<BiqaException>(() => Run(RowFormat.Csv, Rows)).Message);
    }

    [Fact]
    public void A_file_of_the_first_release_has_no_precision_and_resumes_in_any()
    {
        File.WriteAllText(Output, "path,score,error\na,1,\n");
        folder.Write(".scores.biqa", "model A\n");
        Assert.Equal(0, Run(RowFormat.Csv, [new("a", 7)]));
        Assert.Equal("model A, in fp32\n", File.ReadAllText(folder[".scores.biqa"]));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Faults_that_were_added_to_some_rows_before_a_kill_are_kept(string name)
    {
        var layout = new RowLayout(Enum.Parse<RowFormat>(name)) { HasFaults = true };
        Prediction[] rows = [new("a", 1) { Explanation = new(["dark"], 3, 4) }, new("b", 2)];
        Run(layout.Format, [new("a", 1), new("b", 2)]);
        using (var killed = OutputFile.Open(Output, layout, ModelA, new(["a", "b"])))
            killed.Write(rows[0]);

        Assert.Equal(0, Run(layout.Format, rows));
        Assert.Equal(rows, RowReader.For("scores", layout.Format).Read(File.ReadAllBytes(Output)));
    }

    [Theory]
    [InlineData("Csv", "path,score,error\na,1,\npath,score,error\nb,2,\nc,3,\n", "a bc")]
    [InlineData("Jsonl", "{'path':'a','score':1}\n{'path':'c','score':3}\n{'path':'b','score':2}\n", "ac b")]
    [InlineData("Jsonl", "{'path':'a','score':1}\n{'path':'b','score':2}\n", null)]
    public void The_parts_of_a_joined_file_are_told_apart(string format, string text, string? expected)
    {
        File.WriteAllText(Output, text.Replace('\'', '"'));
        string? seen = null;
        var resumption = new Resumption(
            ["a", "b", "c"],
            parts => seen = string.Join(' ', parts.Select(part => string.Concat(part.Select(row => row.Path)))));
        using var file = OutputFile.Open(Output, new RowLayout(Enum.Parse<RowFormat>(format)), ModelA, resumption);
        Assert.Equal(expected, seen);
        Assert.Equal(expected is null, file.HasUnknownModel);
    }

    [Fact]
    public void A_sorted_file_has_errors_last_and_can_be_resumed()
    {
        Prediction[] rows = [new("a", 2), new("bad", null, "broken"), new("b", 3), new("c", 2)];
        Run(RowFormat.Tsv, rows, order: new RowOrder(LowestFirst: false));
        Assert.Equal("path\tscore\terror\nb\t3\t\na\t2\t\nc\t2\t\nbad\t\tbroken\n", File.ReadAllText(Output));
        Assert.Equal(1, Run(RowFormat.Tsv, rows));
    }

    [Theory]
    [InlineData(true, "./-r.jpg\0a\nb.jpg\0")]
    [InlineData(false, "./-r.jpg\na\\nb.jpg\n")]
    public void A_list_of_paths_holds_no_option_and_no_second_name(bool endsWithNul, string expected)
    {
        using var stream = new MemoryStream();
        var writer = new RowWriter(stream, new RowLayout(RowFormat.Paths) { EndsWithNul = endsWithNul });
        writer.Write(new("-r.jpg", 1));
        writer.Write(new("a\nb.jpg", 2));
        writer.End();
        Assert.Equal(expected, Encoding.UTF8.GetString(stream.ToArray()).Replace(".\\-", "./-"));
    }

    /// <summary>Asserts that a run ends the same wherever it was killed.</summary>
    /// <returns>The whole file.</returns>
    private byte[] KillAtEveryByte(RowLayout layout, Prediction[] rows)
    {
        byte[] Resume()
        {
            using (var file = OutputFile.Open(Output, layout, ModelA, new([.. rows.Select(row => row.Path)])))
            {
                foreach (var (index, row) in rows.Index())
                    file.Write(file.Earlier[index] ?? row);
                file.End();
            }
            return File.ReadAllBytes(Output);
        }

        var unbroken = Resume();
        for (var length = 0; length <= unbroken.Length; length++)
        {
            File.WriteAllBytes(Output, unbroken[..length]);
            Assert.Equal(unbroken, Resume());
        }
        return unbroken;
    }

    /// <returns>How many of the rows had no earlier score.</returns>
    private int Run(RowFormat format, Prediction[] rows, ScoreSettings? settings = null, RowOrder? order = null)
    {
        var resumption = new Resumption([.. rows.Select(row => row.Path)]);
        using var file = OutputFile.Open(Output, new RowLayout(format), settings ?? ModelA, resumption, order);
        foreach (var (index, row) in rows.Index())
            file.Write(file.Earlier[index] ?? row);
        file.End();
        return rows.Length - file.Earlier.Scored.Count();
    }
}
