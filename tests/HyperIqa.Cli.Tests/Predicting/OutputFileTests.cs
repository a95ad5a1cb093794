using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predicting;

namespace HyperIqa.Cli.Tests.Predicting;

public sealed class OutputFileTests : IDisposable
{
    private static readonly Prediction[] Rows =
    [
        new("=cmd.jpg", 71.25),
        new("a \"b\",\nété.png", -0.5),
        new("bad.jpg", null, "cut short, \"twice\""),
        new("=cmd.jpg", 71.25),
    ];

    private readonly TempFolder folder = new();

    public static TheoryData<string> Formats { get; } = [.. Enum.GetNames<OutputFormat>()];

    private string Output => folder["scores"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_cut_at_any_byte_gives_back_its_whole_rows(string name)
    {
        var format = Enum.Parse<OutputFormat>(name);
        var reader = new RowReader("scores", format);
        using var file = new MemoryStream();
        var writer = new RowWriter(file, format);
        var ends = Rows.Select(row =>
        {
            writer.Write(row);
            // A JSON row is whole at its brace, before the line break.
            return file.Length - (format == OutputFormat.Jsonl ? 1 : 0);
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
        var format = Enum.Parse<OutputFormat>(name);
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
    public void Deviations_outlast_a_kill_at_any_byte(string name)
    {
        var format = Enum.Parse<OutputFormat>(name);
        Prediction[] rows = [new("1.5  a.jpg", 100, Deviation: 12.5), Rows[2], new("b.jpg", 7, Deviation: 0.25)];
        byte[] Resume()
        {
            using (var file = OutputFile.Open(Output, format, "model A", [.. rows.Select(row => row.Path)], true))
            {
                foreach (var (index, row) in rows.Index())
                    file.Write(file.EarlierScore(index) is { } score ? new Prediction(row.Path, score) : row);
                file.End();
            }
            return File.ReadAllBytes(Output);
        }

        var unbroken = Resume();

        Assert.Equal(rows, new RowReader("scores", format).Read(unbroken));
        for (var length = 0; length <= unbroken.Length; length++)
        {
            File.WriteAllBytes(Output, unbroken[..length]);
            Assert.Equal(unbroken, Resume());
        }
    }

    [Fact]
    public void Joined_shards_end_in_input_order_after_the_rows_of_other_images()
    {
        File.WriteAllText(
            Output, "path,score,error\r\n./b,2,\r\nother,9,\r\npath,score,error\r\na,1,\r\n", Encoding.Unicode);
        Assert.Equal(1, Run(OutputFormat.Csv, [new("a", 1), new("b", 2), new("c", 3)]));
        Assert.Equal("path,score,error\nother,9,\na,1,\nb,2,\nc,3,\n", File.ReadAllText(Output));
    }

    [Theory]
    [InlineData("path;score;error\r\na;1,5;\r\n;;\r\n")]
    [InlineData("\uFEFFScore\tPath\tError\t\n1.5\ta\t\t\n")]
    [InlineData("\"path\", \"score\", \"error\"\n\"a\", \"1.5\", \"\"\n")]
    public void A_CSV_file_that_a_spreadsheet_has_saved_still_resumes(string text)
    {
        File.WriteAllText(Output, text);
        Assert.Equal(0, Run(OutputFormat.Csv, [new("a", 7)]));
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
        var error = Assert.Throws<BiqaException>(() => Run(Enum.Parse<OutputFormat>(format), Rows));
        Assert.Contains($"line {line}:", error.Message);
        Assert.Equal(text, File.ReadAllText(Output));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Changed_bytes_give_rows_or_a_clear_error(string name)
    {
        var format = Enum.Parse<OutputFormat>(name);
        Run(format, Rows);
        var (file, random) = (File.ReadAllBytes(Output), new Random(3));
        for (var round = 0; round < 500; round++)
        {
            var damaged = file.ToArray();
            damaged[random.Next(file.Length)] =
                round % 2 == 0 ? (byte)random.Next(256) : file[random.Next(file.Length)];
            var error = Record.Exception(() => Assert.All(
                new RowReader("scores", format).Read(damaged),
                row => Assert.True(row.Score is null != row.Error is null)));
            Assert.True(error is null or BiqaException, $"{Encoding.UTF8.GetString(damaged)}: {error}");
        }
    }

    [Fact]
    public void Scores_of_another_model_are_not_mixed_in()
    {
        Run(OutputFormat.Jsonl, Rows);
        var error = Assert.Throws<BiqaException>(() => OutputFile.Open(Output, OutputFormat.Jsonl, "model B", ["a"]));
        Assert.Contains("scored with model A", error.Message);
        Assert.Equal(1, Run(OutputFormat.Jsonl, Rows));
    }

    [Fact]
    public void A_second_run_cannot_write_to_the_same_file()
    {
        using var first = OutputFile.Open(Output, OutputFormat.Csv, "model A", resumed: null);
        Assert.Contains("another run", Assert.Throws<BiqaException>(() => Run(OutputFormat.Csv, Rows)).Message);
    }

    /// <returns>How many of the rows had no earlier score.</returns>
    private int Run(OutputFormat format, Prediction[] rows)
    {
        using var file = OutputFile.Open(Output, format, "model A", [.. rows.Select(row => row.Path)]);
        foreach (var (index, row) in rows.Index())
            file.Write(row with { Score = file.EarlierScore(index) ?? row.Score });
        file.End();
        return rows.Length - file.ResumedRows;
    }
}
