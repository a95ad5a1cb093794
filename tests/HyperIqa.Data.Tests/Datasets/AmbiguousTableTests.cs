using System.Globalization;
using System.Text.Json;
using CsCheck;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tests.Tables;

namespace HyperIqa.Data.Tests.Datasets;

/// <summary>A table that can be read in two ways is read rightly, or stops and names the flag.</summary>
public sealed class AmbiguousTableTests : IDisposable
{
    private const string Survey = "who,a.jpg,b.jpg,c.jpg\nann,1,4,2\nbo,2,4,5\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("summary-rows.csv", 3.6)]
    [InlineData("named-rater.csv", 3.6)]
    [InlineData("out-of-five.csv", 3.4)]
    public void An_ordinary_table_gives_its_true_mean(string table, double mean) =>
        Assert.Equal(mean, Scores(Fixture(table, new())).Average(), 9);

    [Fact]
    public void Counts_of_votes_stop_until_a_flag_says_what_they_are()
    {
        var message = Assert.Throws<BiqaException>(() => Fixture("vote-counts.csv", new())).Message;

        Assert.Contains("--count-columns 2-6", message);
        Assert.Contains("--mos-column 2-6", message);
        Assert.Equal(3.95, Fixture("vote-counts.csv", new() { CountColumns = "2-6" }).Images[0].Mos, 9);
        Assert.Equal(4, Fixture("vote-counts.csv", new() { MosColumn = "2-6" }).Images[0].Mos);
    }

    [Theory]
    [InlineData("image,5 stars,4 stars,1 star\na.jpg,2,1,1\n", "2-4", 3.75)]
    [InlineData("image,5,4,1\na.jpg,2,1,1\n", "2-4", 3.75)]
    [InlineData("image,Excellent,Good,Bad\na.jpg,0.5,0.25,0.25\n", "2-4", 3.75)]
    [InlineData("image,vote_-1,vote_0,vote-1\na.jpg,3,,1\n", "2-4", -0.5)]
    [InlineData("image,yes,no\na.jpg,3,1\n", "no,yes", 1.75)]
    public void A_counts_grade_is_in_its_heading_or_else_its_place(string text, string columns, double mean) =>
        Assert.Equal([mean], Scores(Load(text, new() { CountColumns = columns })));

    [Theory]
    [InlineData("image,c1,c2\na.jpg,1,1\nb.jpg,0,0\n", "2-3", "line 3: the score has no votes")]
    [InlineData("image,c1,c2\na.jpg,1,1\nb.jpg,-1,3\n", "2-3", "\"-1\" is not a count of votes")]
    [InlineData("image,c1,c2\na.jpg,1,1\n", "2-4", "does not list two or more columns")]
    public void Bad_counts_are_refused(string text, string columns, string expected) => Assert.Contains(
        expected, Assert.Throws<BiqaException>(() => Load(text, new() { CountColumns = columns })).Message);

    [Theory]
    [InlineData(Survey + "Std. dev.,0.7,0,2.1\nNumber of votes,2,2,2\nMOS,#DIV/0!,4,3.5\n")]
    [InlineData("Study 4\nwho,a.jpg,b.jpg,c.jpg\nTotal,3,8,7\nann,1,4,2\nMax,2,4,5\n", "who")]
    [InlineData("who,a.jpg,b.jpg,c.jpg\nann,2,4,2\nMax,1,4,5\n")]
    [InlineData("who,a.jpg,b.jpg,c.jpg\nsum41,2,4,2\nSem,1,4,5\n")]
    [InlineData("image,rater,score\na.jpg,ann,1\na.jpg,bo,2\na.jpg,Count,2\nb.jpg,bo,4\nc.jpg,bo,3.5\n")]
    [InlineData("image,rater,score\na.jpg,Ann,0\na.jpg,ann,2\na.jpg,bo,2\nb.jpg,bo,4\nc.jpg,bo,3.5\n")]
    [InlineData("image,rater,score\na.jpg,ann,2.5\na.jpg,,1\na.jpg,,1\nb.jpg,bo,4\nc.jpg,bo,3.5\n")]
    [InlineData("image,r1,r2,rater_total,rater_max,width\na.jpg,1,2,3,2,9\nb.jpg,4,4,8,4,9\nc.jpg,2,5,7,5,9\n")]
    [InlineData("image,Rater 1,Rater 1 time,Rater 2 - Bo\na.jpg,1,7,2\nb.jpg,4,3,4\nc.jpg,2,2,5\n")]
    [InlineData("image,Rater M,Rater N,Rater total\na.jpg,1,2,3\nb.jpg,4,4,8\nc.jpg,2,5,7\n")]
    [InlineData("image,rating_1,rating_2\na.jpg,1,2\nb.jpg,4,4\nc.jpg,2,5\n")]
    [InlineData("#,image,stars\n7,a.jpg,1.5\n2,b.jpg,4\n9,c.jpg,3.5\n")]
    [InlineData("0,a.jpg,1.5\n1,b.jpg,4\n2,c.jpg,3.5\n")]
    [InlineData("a.jpg,1.5 out of 5\nb.jpg,4 / 5\nc.jpg,3.5 of 5\n")]
    [InlineData("image;score\na.jpg;1,5/10\nb.jpg;4/10\nc.jpg;3,5/10\n")]
    public void What_has_one_sensible_reading_gets_it(string text, string? raters = null) =>
        Assert.Equal([1.5, 4, 3.5], Scores(Load(text, new() { RaterColumn = raters })));

    [Theory]
    [InlineData("image,rating_1,rating_2,rating_3\na.jpg,0,1,4\nb.jpg,7,2,0\n", "--count-columns 2-4")]
    [InlineData("image,score1,score2,score3\na.jpg,0.2,0.3,0.5\nb.jpg,0.6,0.3,0.1\n", "--count-columns 2-4")]
    [InlineData("image,r1,r2,r3\na.jpg,1,1,8\nb.jpg,7,2,1\nc.jpg,3,4,3\n", "--count-columns 2-4")]
    [InlineData("image,1,2,3\na.jpg,0,1,4\nb.jpg,7,2,0\n", "--count-columns 2,3,4")]
    [InlineData("stars,a.jpg,b.jpg\n1,0,7\n2,1,2\n3,4,0\n", "--rater-column 1")]
    [InlineData(",a.jpg,b.jpg\nGood,0,7\nFair,1,2\nPoor,4,0\n", "--count-columns")]
    [InlineData(Survey + "Gemiddelde,1.5,4,3.5\n", "line 4: \"Gemiddelde\" equals the mean")]
    [InlineData(Survey + ",3,8,7\n", "line 4: the row equals the sum")]
    [InlineData(Survey + "Max,2,4,5\n", "--rater-column")]
    [InlineData(Survey + "Average,1.5,4,3.5\nAantal,2,2,2\n", "line 5: \"Aantal\" stands below the statistics")]
    [InlineData("a.jpg,b.jpg\n1,4,5\n2,3,3\n", "line 2: there are 3 cells under 2 headings")]
    [InlineData("name,mos\na,1\nb,2\nAverage,1.5\n", "--skip-bad-rows")]
    [InlineData("image,mos\na.jpg,1\nb.jpg,2\nStd. dev,0.7\n", "--skip-bad-rows")]
    [InlineData("image,Rater 1,Rater 2,Max\na.jpg,1,2,1\nb.jpg,4,4,5\n", "--mos-column 2-4")]
    [InlineData("image,r1,r2,r1 (noise)\na.jpg,1,2,1\nb.jpg,4,4,5\n", "--mos-column 2-3")]
    [InlineData("image,ann,bo\na.jpg,1,\nb.jpg,4,\nc.jpg,2,5\n", "--mos-column 2,3 takes")]
    [InlineData("No,image,ann,bo,Count\n1,a.jpg,1,2,2\n", "--mos-column 3,4 takes")]
    [InlineData("image,rating,rating 2\na.jpg,1,2\n", "--mos-column")]
    [InlineData("image,quality,mean\na.jpg,90,2\n", "--mos-column")]
    [InlineData("image,label,stars\na.jpg,0,2\n", "--mos-column")]
    [InlineData("image,score,r1,r2\na.jpg,5,1,2\n", "--mos-column")]
    [InlineData("No,image,verdict\n1,a.jpg,fine\n2,b.jpg,awful\n", "--mos-column")]
    [InlineData("Lfd,Bild,Urteil\n4,a.jpg,gut\n2,b.jpg,schlecht\n", "--mos-column")]
    [InlineData("image,shelf,liked\na.jpg,2,80%\nb.jpg,2,35%\n", "--mos-column")]
    [InlineData("image,width\na.jpg,640\nb.jpg,640\n", "--mos-column")]
    [InlineData("image,dmos_raw\n-,points\na.jpg,2\nb.jpg,1\n", "line 2: the score \"points\"")]
    [InlineData("image,mos,higher_is_better\na.jpg,2,FALSCH\nb.jpg,1,FALSCH\n", "--lower-is-better")]
    [InlineData("image,rank\na.jpg,2\nb.jpg,1\n", "--lower-is-better")]
    [InlineData("image,score\na.jpg,4/5\nb.jpg,3/5\nc.jpg,8/10\n", "line 4: the score \"8/10\" is not written like")]
    [InlineData("image,score\na.jpg,4\nb.jpg,3\nc.jpg,3/4\n", "which are plain numbers")]
    [InlineData("image,mos,comment\na.jpg,3,5,\nb.jpg,4,\n", "line 2: there are 4 cells")]
    [InlineData("image,rater,aspect,score\na.jpg,ann,noise,1\na.jpg,ann,colour,5\n", "has another \"aspect\"")]
    public void What_has_two_readings_stops(string text, string expected)
    {
        var message = Assert.Throws<BiqaException>(() => Load(text, new())).Message;

        Assert.StartsWith(folder["ratings.csv"] + ", line ", message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void A_doubtful_rater_is_left_out_by_one_flag_and_kept_by_another()
    {
        const string Text = Survey + "Max,2,4,5\n";

        Assert.Equal([1.5, 4, 3.5], Scores(Load(Text, new() { SkipBadRows = true })));
        Assert.Equal([5.0 / 3, 4, 4], Scores(Load(Text, new() { RaterColumn = "who" })));
    }

    [Theory]
    [InlineData("image", "r1", "r2", "a.jpg")]
    [InlineData("who", "a.jpg", "b.jpg", "ann")]
    public void An_error_in_a_workbook_is_not_a_missing_rating(string first, string second, string third, string label)
    {
        File.WriteAllBytes(folder["ratings.xlsx"], Xlsx.Of(("Ratings", [[first, second, third], [label, 4, "#REF!"]])));

        var error = Assert.Throws<BiqaException>(() => DatasetLoader.Load(folder["ratings.xlsx"], new()));

        Assert.Contains("row 2: the score", error.Message);
        Assert.Contains("a formula without a value", error.Message);
    }

    [Fact]
    public void Two_spellings_of_one_file_are_one_image()
    {
        folder.Write("a.jpg", "a");

        Assert.Equal([1.5], Scores(Load("image,rater,score\na.jpg,ann,1\na,bo,2\n", new())));
    }

    [Fact]
    public void A_source_that_is_saved_today_keeps_todays_scores()
    {
        var first = Fixture("summary-rows.csv", new());

        var again = JsonSerializer.Deserialize<DatasetSource>(JsonSerializer.Serialize(first.Source))!.Load();

        Assert.Equal(first.Images, again.Images);
    }

    [Fact]
    public void Any_ratings_give_their_means_in_every_layout()
    {
        var studies = Gen.Select(Gen.Int[3, 8], Gen.Int[2, 6])
            .SelectMany(size => Gen.Int[1, 5].Array[size.Item2].Array[size.Item1]);
        var random = new PCG(1, 23);
        for (var round = 0; round < 40; round++)
        {
            var votes = studies.Generate(random, null, out _);
            foreach (var (text, options) in Layouts(votes))
            {
                Assert.Equal(
                    votes.Select(ofImage => Math.Round(ofImage.Average(), 9)),
                    Scores(Load(text, options)).Select(score => Math.Round(score, 9)));
            }
        }
    }

    [Fact]
    public void Counts_of_any_votes_are_never_averaged_as_raters()
    {
        var studies = Gen.Int[1, 5].Array[3, 30].Array[3, 8];
        var random = new PCG(1, 24);
        for (var round = 0; round < 40; round++)
        {
            var votes = studies.Generate(random, null, out _);
            Assert.All(
                ["vote_", "rating ", "score", "n", ""],
                (string stem) => Assert.Contains(
                    "--count-columns", Assert.Throws<BiqaException>(() => Load(Counts(votes, stem), new())).Message));
        }
    }

    /// <param name="votes">[images][raters]</param>
    private static IEnumerable<(string Text, DatasetOptions Options)> Layouts(int[][] votes)
    {
        var raters = Enumerable.Range(0, votes[0].Length).ToList();
        yield return (Counts(votes, "vote_"), new() { CountColumns = "2-6" });
        yield return (
            Line(["No", "image", .. raters.Select(at => $"Rater {at} (day {at})"), "Average", "Count"])
            + string.Concat(votes.Select((row, at) =>
                Line([at, $"{at}.jpg", .. row.Select(vote => $"{vote}/5"), row.Average(), row.Length]))),
            new());
        yield return (
            Line(["Rater", .. votes.Select((_, at) => $"{at}.jpg")])
            + string.Concat(raters.Select(at => Line([$"p{at}", .. votes.Select(row => row[at])])))
            + Line(["Sum", .. votes.Select(row => row.Sum())]) + Line(["Count", .. votes.Select(row => row.Length)]),
            new());
        yield return (
            "image,rater,score\n" + string.Concat(votes.SelectMany((row, image) =>
                row.Select((vote, at) => Line([$"{image}.jpg", $"p{at}", vote]))
                    .Append(Line([$"{image}.jpg", "Total", row.Sum()])))),
            new());
    }

    private static string Counts(int[][] votes, string stem)
    {
        var grades = Enumerable.Range(1, 5).Reverse().ToList();
        return Line(["image", .. grades.Select(grade => $"{stem}{grade}")]) + string.Concat(votes.Select((row, at) =>
            Line([$"{at}.jpg", .. grades.Select(grade => row.Count(vote => vote == grade))])));
    }

    private static string Line(object[] cells) =>
        string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n";

    private static IEnumerable<double> Scores(Dataset dataset) => dataset.Images.Select(image => image.Mos);

    private static Dataset Fixture(string name, DatasetOptions options) =>
        DatasetLoader.Load(Repository.Fixture($"tables/{name}"), options);

    private Dataset Load(string text, DatasetOptions options) =>
        DatasetLoader.Load(folder.Write("ratings.csv", text), options);
}
