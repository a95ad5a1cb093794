using System.Text;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Tests.Predict;

public sealed class BaselineTests : IDisposable
{
    private const double Tolerance = 0.05;

    private static readonly Prediction[] Rows =
    [
        new("=a.jpg", 34.139312) { Faults = ["blurry", "low-contrast"], Size = (640, 480) },
        new("bad.jpg", null, "cut short"),
        new("in/été, 1.png", 80.5) { Faults = [], Size = (640, 480) },
    ];

    private readonly TempFolder folder = new();

    public static TheoryData<string> Formats { get; } = ["Table", "Csv", "Tsv", "Json", "Jsonl"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(30.0, "", 30, "", "excused")]
    [InlineData(30.0, "", 29.97, "", "excused")]
    [InlineData(30.0, "", 35, "", "excused")]
    [InlineData(30.0, "", 29, "", "the score 29 is under 40; it is 1 worse than its baseline of 30")]
    [InlineData(41.0, "", 39, "", "the score 39 is under 40; it is 2 worse than its baseline of 41")]
    [InlineData(null, "", 39, "noisy", "the score 39 is under 40. Faults: noisy")]
    [InlineData(80.0, "", 75, "", "passes")]
    [InlineData(80.0, "", 74, "", "it is 6 worse than its baseline of 80")]
    [InlineData(60.0, "dark", 60, "dark", "excused")]
    [InlineData(60.0, "dark", 59, "dark", "it is dark; it is 1 worse than its baseline of 60")]
    [InlineData(30.0, "noisy", 31, "dark", "it is dark")]
    public void An_image_that_failed_before_passes_only_while_it_is_no_worse(
        double? before, string faultsBefore, double now, string faults, string expected)
    {
        static Prediction Row(double? score, string names) =>
            new("a.jpg", score) { Faults = names == "" ? [] : [names], Size = (1, 1) };
        Prediction[] old = [Rows[0], .. before is null ? Array.Empty<Prediction>() : [Row(before, faultsBefore)]];
        var rules = new GateRules { FailUnder = 40, FailOn = ["dark"], MaxDrop = 5 };
        var gate = new QualityGate(rules, higherIsBetter: true, new Baseline("old", old, Tolerance));

        var verdict = gate.Judge(Row(now, faults));

        Assert.Equal(expected, verdict.Failure ?? (verdict.IsExcused ? "excused" : "passes"));
    }

    [Theory]
    [InlineData(69, false)]
    [InlineData(72, true)]
    public void Where_lower_is_better_a_rise_is_the_drop(double now, bool fails)
    {
        var baseline = new Baseline("old", [new("a.jpg", 70.125)], Tolerance);
        var gate = new QualityGate(new GateRules { FailUnder = 40 }, higherIsBetter: false, baseline);
        Assert.Equal(fails, gate.Judge(new("a.jpg", now)).Fails);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Each_format_is_a_baseline_even_with_no_rows_or_only_errors(string format)
    {
        AssertHoldsRows(Read(Written(format, Rows)));
        Assert.Null(Read(Written(format, [])).Find(Rows[0]));
        Assert.Null(Read(Written(format, [Rows[1]])).Find(Rows[0]));
    }

    [Theory]
    [InlineData("path;score;error;faults\r\n=a.jpg;34,139312;;blurry low-contrast\r\nin/été, 1.png;80,5;;\r\n;;;\r\n")]
    [InlineData(
        "Scores\n\nNote\tFaults\tScore\tPath\nok\tBlurry,Low-contrast\t34.14\t'=a.jpg\n\t\t80.50\tin\\été, 1.png")]
    [InlineData("path,score,error,faults\n./=a.jpg,34.1,,blurry low-contrast\n\"in/Ã©tÃ©, 1.png\",80.5,,\n")]
    public void A_baseline_that_a_spreadsheet_has_saved_gives_the_same_verdicts(string text)
    {
        AssertHoldsRows(Read([.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)]));
        AssertHoldsRows(Read([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]));
    }

    [Theory]
    [InlineData("path;score;faults\na.jpg;34.139.312;\n", "thousands mark")]
    [InlineData("path,score,faults\na.jpg,3-Apr,\n", "line 2: the score \"3-Apr\" is not a number")]
    [InlineData("path,score,faults\na.jpg,30,\na.jpg,60,\n", "two scores for a.jpg")]
    [InlineData("path,score,faults\na.jpg,3", "line 2: the row is cut short")]
    [InlineData("\"path,score,error\"\n\"a.jpg,34.1,\"\n", "there is no column")]
    [InlineData("   score  path\n 30.0000  a.j", "line 2: the row is cut short")]
    [InlineData("path,mos\na.jpg,3\n", "there is no column \"score\"")]
    [InlineData("path,score,error\na.jpg,30,\n", "Make it with --explain")]
    public void A_baseline_that_cannot_be_trusted_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void A_baseline_of_another_model_is_refused()
    {
        folder.Write(".old.biqa", "model B, in fp32\n");
        Assert.Contains("scored with model B", Assert.Throws<BiqaException>(() => Read(Written("Csv", Rows))).Message);
    }

    [Fact]
    public void A_baseline_with_other_scores_or_from_another_folder_is_doubted()
    {
        var rows = Enumerable.Range(0, 10).Select(index => new Prediction($"in/{index}.jpg", index + 0.125)).ToList();
        Baseline After(Func<Prediction, Prediction> change)
        {
            var baseline = new Baseline("old", rows, Tolerance);
            rows.ForEach(row => baseline.Find(change(row)));
            return baseline;
        }

        Assert.Empty(After(row => row).Warnings());
        Assert.Null(After(row => row).Error(allowsEmpty: false));
        Assert.Null(After(row => row with { Path = row.Path + ".png" }).Error(allowsEmpty: false));
        Assert.Contains("another model", Assert.Single(After(row => row with { Score = row.Score + 1 }).Warnings()));
        Assert.Contains(
            "It has in/0.jpg, and this run has 0.jpg",
            After(row => row with { Path = row.Path[3..] }).Error(allowsEmpty: true));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_name_finds_its_own_row(string format)
    {
        string[] names =
        [
            "'=q.jpg", "''-r.jpg", "./'@s.jpg", "=t.jpg", "a\rb.jpg", "c\r\nd.jpg", "\re.jpg", "\tf.jpg", "g\nh.jpg",
            " i.jpg", "'j.jpg", "k\u001b.jpg", "\"l\";m.jpg", "#n.jpg",
        ];
        Prediction[] rows = [.. names.Select((name, index) => Rows[0] with { Path = name, Score = index + 0.125 })];
        var baseline = Read(Written(format, rows));

        Assert.All(rows, row => Assert.Equal(row.Score, baseline.Find(row)?.Score));
        Assert.Equal((0, 0), baseline.CountUnmatched());
    }

    [Theory]
    [InlineData("\u01CE\u01D6", "a\u030Cu\u0308\u0304")]
    [InlineData("\u1E25\u1FB6", "h\u0323\u03B1\u0342")]
    [InlineData("\u0623", "\u0627\u0654")]
    [InlineData("\u0B95\u0BCA", "\u0B95\u0BC6\u0BBE")]
    public void A_name_finds_its_row_in_either_Unicode_form(string composed, string decomposed)
    {
        Assert.Equal(7, new Baseline("old", [new(composed, 7)], Tolerance).Find(new(decomposed, 1))?.Score);
        Assert.Equal(7, new Baseline("old", [new(decomposed, 7)], Tolerance).Find(new(composed, 1))?.Score);
    }

    [Fact]
    public void An_image_under_another_ending_is_held_to_the_best_file_that_is_gone()
    {
        folder.Write("a.tif", "still here");
        Prediction[] rows = [new(folder["a.jpg"], 60), new(folder["a.png"], 70), new(folder["a.tif"], 80)];
        var baseline = new Baseline("old", rows, Tolerance);

        Assert.Equal(70, baseline.Find(new(folder["a.webp"], 1))?.Score);
        Assert.Equal((1, 1), baseline.CountUnmatched());
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("  \r")]
    public void A_table_that_an_editor_has_saved_keeps_its_last_row(string lineEnd) => AssertHoldsRows(Read(
        Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(Written("Table", Rows)[..^1]).Replace("\n", lineEnd))));

    [Theory]
    [MemberData(nameof(Formats))]
    public void Changed_bytes_give_a_baseline_or_a_clear_error(string format)
    {
        var (file, random) = (Written(format, Rows), new Random(5));
        for (var round = 0; round < 200; round++)
        {
            var damaged = file[..(round % 5 == 0 ? random.Next(1, file.Length) : file.Length)];
            damaged[random.Next(damaged.Length)] =
                round % 2 == 0 ? (byte)random.Next(256) : file[random.Next(file.Length)];
            var error = Record.Exception(() => Read(damaged));
            Assert.True(error is null or BiqaException, $"{Encoding.UTF8.GetString(damaged)}: {error}");
        }
    }

    private static byte[] Written(string format, Prediction[] rows)
    {
        using var stream = new MemoryStream();
        var writer = new RowWriter(stream, new RowLayout(Enum.Parse<RowFormat>(format)) { HasFaults = true });
        Array.ForEach(rows, row => writer.Write(new(row)));
        writer.End();
        return stream.ToArray();
    }

    private static void AssertHoldsRows(Baseline baseline)
    {
        var rules = new GateRules { FailUnder = 90, FailOn = ["low-contrast"], MaxDrop = 0 };
        var gate = new QualityGate(rules, true, baseline);
        Prediction[] scored = [Rows[0], Rows[2]];
        Assert.All(scored, row => Assert.True(gate.Judge(row).IsExcused));
        Assert.All(scored, row => Assert.True(gate.Judge(row with { Score = row.Score - 0.2 }).Fails));
    }

    private Baseline Read(byte[] bytes)
    {
        File.WriteAllBytes(folder["old"], bytes);
        var rules = new GateRules { Baseline = folder["old"], FailOn = ["dark"] };
        var scale = new ScoreScale(0, 100, HigherIsBetter: true, Clamp: true);
        return Baseline.Read(rules, new ScoreSettings("model A", "fp32"), scale, "biqa predict in");
    }
}
