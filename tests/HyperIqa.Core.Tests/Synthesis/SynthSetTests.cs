using System.Text;
using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Synthesis;

public sealed class SynthSetTests : IDisposable
{
    private static readonly SynthImage[] Images =
    [
        PlannedSet.Image("a", "pristine", 1),
        PlannedSet.Image("a", "jpeg-1", 0.875),
        PlannedSet.Image("a", "jpeg-3", 0.75),
        PlannedSet.Image("a", "jpeg-5", 0.5),
        PlannedSet.Image("a", "noise-2+jpeg-1", 0.25),
    ];

    private static readonly SynthPair[] Pairs = [new(1, 3, PairKind.Level), new(4, 0, PairKind.Pristine)];

    private readonly TempFolder folder = new();

    public SynthSetTests()
    {
        folder.Write("synth.json", "{}");
        SynthTables.Write(new SynthSet(folder.Root, Images, Pairs));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_set_reads_back_as_it_was_written() => AssertUnchanged(SynthSet.Read(folder.Root));

    [Fact]
    public void Every_agent_is_read_in_its_own_direction()
    {
        var set = SynthSet.Read(folder["images.csv"]);
        Assert.All(Enumerable.Range(0, 6), agent =>
            Assert.Equal([true, false], set.Pairs.Select(pair => set.PrefersFirst(pair, agent))));
    }

    [Fact]
    public void The_folder_is_a_model_labelled_data_set_with_references_types_and_levels()
    {
        var dataset = DatasetLoader.Load(folder.Root, new DatasetOptions());
        Assert.Equal(
            [("pristine", 0, 100), ("jpeg", 1, 75), ("jpeg", 3, 50), ("jpeg", 5, 25), ("mixture", (double?)null, 0.0)],
            dataset.Images.Select(image => (image.Type!, image.Level, image.Mos)));
        var root = SynthSet.Read(dataset.Labels!).Folder;
        Assert.Equal(
            Images.Select(image => Path.GetFullPath(image.Name, root)), dataset.Images.Select(image => image.Path));
        Assert.All(dataset.Images, image => Assert.Equal(dataset.Images[0].Path, image.Reference));
        Assert.Contains("model-labelled", Assert.Single(dataset.Notes));
    }

    [Fact]
    public void Tables_that_a_spreadsheet_sorted_and_saved_give_the_same_set()
    {
        foreach (var table in new[] { folder["images.csv"], folder["pairs.csv"] })
        {
            var lines = File.ReadAllLines(table)
                .Select(line => line.Replace(',', ';').Replace('.', ',').Replace(",png", ".png"))
                .ToList();
            string[] saved = ["My set", lines[0].ToUpperInvariant(), .. lines.Skip(1).Reverse()];
            File.WriteAllLines(table, saved, Encoding.Unicode);
        }
        var set = SynthSet.Read(folder.Root);
        AssertUnchanged(set with
        {
            Images = [.. set.Images.Reverse()],
            Pairs = [.. set.Pairs.Reverse().Select(pair => new SynthPair(4 - pair.First, 4 - pair.Second, pair.Kind))],
        });
    }

    [Theory]
    [InlineData("images.csv", ",gmsd", ",other", "line 1: there must be one column named \"gmsd\"")]
    [InlineData("images.csv", "0.87500000", "n/a", "line 3: the fsimc \"n/a\" is not a number")]
    [InlineData("images.csv", ",jpeg-3,", ",jpeg-7,", "line 4: \"jpeg-7\" is not a list of steps")]
    [InlineData("images.csv", "jpeg-5.png", "jpeg-3.png", "line 5: \"images/a/jpeg-3.png\" is in the table twice")]
    [InlineData("pairs.csv", "jpeg-5.png", "gone.png", "line 2: \"images/a/gone.png\" is not in the table of images")]
    [InlineData("pairs.csv", ",level", ",1", "line 2: \"1\" is none of level, type, reference, pristine")]
    public void A_bad_cell_is_named_with_its_line(string table, string good, string bad, string message)
    {
        folder.Write(table, File.ReadAllText(folder[table]).Replace(good, bad));
        Assert.Contains($"{table}, {message}", Assert.Throws<BiqaException>(() => SynthSet.Read(folder.Root)).Message);
    }

    [Fact]
    public void A_damaged_table_is_read_or_refused_by_name()
    {
        var random = SeededRandom.For(0, "damage");
        var refusals = 0;
        for (var trial = 0; trial < 200; trial++)
        {
            var table = folder[trial % 2 == 0 ? "images.csv" : "pairs.csv"];
            var whole = File.ReadAllBytes(table);
            var damaged = whole[..^random.Next(trial % 3 == 0 ? whole.Length : 1)];
            damaged[random.Next(damaged.Length)] = "\",;\n\0 #9x"u8[random.Next(9)];
            File.WriteAllBytes(table, damaged);
            if (Record.Exception(() => SynthSet.Read(folder.Root)) is { } error)
            {
                Assert.StartsWith(folder.Root, Assert.IsType<BiqaException>(error).Message);
                refusals++;
            }
            File.WriteAllBytes(table, whole);
        }
        Assert.InRange(refusals, 100, 200);
    }

    [Fact]
    public void A_set_without_its_table_is_said_to_be_unfinished()
    {
        File.Delete(folder["images.csv"]);
        var error = Assert.Throws<BiqaException>(() => DatasetLoader.Load(folder.Root, new DatasetOptions()));
        Assert.Contains("not finished", error.Message);
    }

    [Fact]
    public void The_three_tests_match_values_worked_out_by_hand()
    {
        // D: three of the four distorted images lie below the pristine one, so (1 + 3/4) / 2.
        // L: two of three levels are swapped, so 1 − 6 × 2 / (3 × 8).
        // P: the percentiles are 25 apart, so six pairs are clear, and only pristine over jpeg-3 is missed.
        var figures = ExplorationFigures.Of(Images, Scores(5, 4, 6, 1, 3), seed: 0);
        Assert.Equal((0.875, 5.0 / 6, 1, 6L), (figures.DTest, figures.PTest, figures.Lists, figures.Pairs));
        Assert.Equal(0.5, figures.LTest!.Value, 12);
        Assert.Equal(0.5, figures.LTestByType!["jpeg"], 12);
    }

    [Fact]
    public void Two_levels_are_too_few_for_the_L_test()
    {
        var figures = ExplorationFigures.Of(Images, Scores(5, 4, 3), seed: 0);
        Assert.Equal((1.0, null), (figures.DTest, figures.LTest));
        Assert.Contains("--all-levels", Assert.Single(figures.Notes));
    }

    private static Dictionary<string, double> Scores(params double[] scores) =>
        Images.Select(image => image.Name).Zip(scores).ToDictionary();

    private static void AssertUnchanged(SynthSet set)
    {
        Assert.Equal(Pairs, set.Pairs);
        Assert.Equal(Images.Select(Format), set.Images.Select(Format));

        static string Format(SynthImage image) =>
            string.Join(' ', [image.Name, image.Reference, .. image.Steps, .. image.Agents]);
    }
}
