using System.Globalization;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Data.Tests.Datasets;

public sealed class UnratedTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("zero-for-unrated.csv", "0", "6 ratings of 0, on line 5, ", 54)]
    [InlineData("many-99.csv", "99", "20 ratings of 99, on line 3, line 6, ", 40)]
    [InlineData("rater-minus-one.csv", "-1", " ratings of -1, on line 2, ", 60)]
    public void A_code_stops_until_it_is_left_out_or_kept(string table, string code, string named, int rated)
    {
        var message = Assert.Throws<BiqaException>(() => Fixture(table, new())).Message;
        var without = Fixture(table, new() { Unrated = code });
        var kept = Fixture(table, new() { Unrated = "none" });

        Assert.Contains(named, message);
        Assert.EndsWith($"Pass --unrated {code} to leave them out, or --unrated none to keep them.", message);
        Assert.Equal((rated, 60 - rated, 60), (without.Images.Count, without.Skipped, kept.Images.Count));
        Assert.All(without.Images, image => Assert.InRange(image.Mos, 1, 5));
        Assert.NotEqual(without.Images.Average(image => image.Mos), kept.Images.Average(image => image.Mos), 0.1);
    }

    [Fact]
    public void Skipping_bad_rows_does_not_let_a_code_pass() => Assert.Contains(
        "--unrated 0",
        Assert.Throws<BiqaException>(() => Fixture("zero-for-unrated.csv", new() { SkipBadRows = true })).Message);

    /// <param name="step">The distance between the grades of the scale.</param>
    [Theory]
    [InlineData(1, 5, 1, "0")]
    [InlineData(1, 10, 1, "0")]
    [InlineData(1, 5, 0.01, "0 99")]
    [InlineData(1, 5, 1, "-1 0")]
    [InlineData(1, 5, 1, "9")]
    [InlineData(1, 7, 1, "98 99")]
    [InlineData(0, 1, 0.001, "-1")]
    [InlineData(0, 100, 0.1, "-1")]
    [InlineData(0, 100, 0.1, "999")]
    [InlineData(30, 90, 0.1, "0")]
    [InlineData(-3, 3, 1, "-99")]
    public void A_code_is_found_however_many_rows_have_it(double low, double high, double step, string text)
    {
        var codes = Array.ConvertAll(text.Split(), code => double.Parse(code, CultureInfo.InvariantCulture));
        foreach (var times in new[] { 1, 5, 40, 400 })
        {
            var coded = codes.SelectMany(code => Enumerable.Repeat(code, times));
            Assert.Equal(codes, UnratedCodes.Find([.. Ratings(low, high, step, 60, seed: times), .. coded]));
        }
    }

    [Theory]
    [InlineData(3, 92, 0.01, 0)]
    [InlineData(1, 5, 0.1, 255)]
    [InlineData(10, 70, 0.1, 99)]
    public void A_value_that_piles_up_beside_the_scale_may_be_a_code(double low, double high, double step, int code) =>
        Assert.Equal(
            [code], UnratedCodes.Find([.. Ratings(low, high, step, 100, seed: 1), .. Enumerable.Repeat(code, 20)]));

    [Theory]
    [InlineData(0, 1, 0.001)]
    [InlineData(0, 1, 0.25)]
    [InlineData(0, 1, 1)]
    [InlineData(0, 5, 0.1)]
    [InlineData(0, 10, 0.5)]
    [InlineData(0, 99, 1)]
    [InlineData(0, 100, 10)]
    [InlineData(1, 9, 1)]
    [InlineData(-2, 2, 1)]
    [InlineData(-3, 3, 1)]
    [InlineData(-5, 0, 0.1)]
    public void A_scale_that_plainly_reaches_its_ends_has_no_code(double low, double high, double step)
    {
        for (var seed = 0; seed < 20; seed++)
            Assert.Empty(UnratedCodes.Find([low, high, .. Ratings(low, high, step, 1000, seed)]));
    }

    [Fact]
    public void A_word_may_be_a_code_and_costs_only_its_own_rating()
    {
        var table = folder.Write("ratings.csv", "image,r1,r2\na.jpg,2,Skip\nb.jpg,-1.0,4\nc.jpg,skip,-1\n");

        var dataset = DatasetLoader.Load(table, new() { Unrated = "skip,-1" });

        Assert.Equal([2, 4], dataset.Images.Select(image => image.Mos));
        Assert.EndsWith("left out 4 ratings of skip or -1, and so 1 image.", dataset.Notes[^1]);
    }

    [Fact]
    public void Naming_one_code_does_not_let_another_pass()
    {
        var rows = Enumerable.Range(0, 21).Select(at => $"{at}.jpg,{(at % 7 == 6 ? 99 : at % 7)}\n");
        var table = folder.Write("ratings.csv", "image,mos\n" + string.Concat(rows));

        var error = Assert.Throws<BiqaException>(() => DatasetLoader.Load(table, new() { Unrated = "99" }));

        Assert.Contains("--unrated 99,0 to leave them out, or --unrated 99,none", error.Message);
        Assert.Equal(18, DatasetLoader.Load(table, new() { Unrated = "99,none" }).Images.Count);
    }

    private static IEnumerable<double> Ratings(double low, double high, double step, int count, int seed)
    {
        var random = new Random(seed);
        var grades = (int)Math.Round((high - low) / step) + 1;
        return [.. Enumerable.Range(0, count).Select(_ => Math.Round(low + (step * random.Next(grades)), 3))];
    }

    private static Dataset Fixture(string name, DatasetOptions options) =>
        DatasetLoader.Load(Repository.Fixture($"unrated/{name}"), options);
}
