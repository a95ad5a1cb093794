using CsCheck;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Data.Tests.Datasets;

public sealed class RatingsTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("raters-long.csv")]
    [InlineData("raters-wide.csv")]
    public void Ratings_by_rater_give_their_means(string table)
    {
        var dataset = Fixture(table, new());

        Assert.Equal([2.333, 3.333, 3.333, 3], dataset.Images.Select(image => Math.Round(image.Mos, 3)));
        Assert.Contains("12 ratings of 4 images", Assert.Single(dataset.Notes));
    }

    [Theory]
    [InlineData("image,Rater A,Rater B,rater_count\na.jpg,1,2,2\nb.jpg,,4,1\n", null, null)]
    [InlineData("image;r1;r2\na.jpg;0,5;2,5\nb.jpg;NA;4\n", null, null)]
    [InlineData("image,ann,bo,width\na.jpg,1,2,640\nb.jpg,4,4,640\n", "Ann, bo", null)]
    [InlineData("a.jpg,1,1.5,2\nb.jpg,4,4,4\n", "2-4", null)]
    [InlineData("image,who,score\na.jpg,ann,1\nb.jpg,ann,4\na.jpg,bo,2\n", null, "who")]
    [InlineData("image,rater,score\na.jpg,ann,0\na.jpg,ann,2\na.jpg,bo,2\nb.jpg,bo,4\n", null, null)]
    [InlineData("Timestamp,a.jpg,b.jpg\nMonday,1,4\nTuesday,2,\n", null, null)]
    [InlineData("image,rater_1,rater_2,mos\na.jpg,9,9,1.5\nb.jpg,9,9,4\n", null, null)]
    public void Each_layout_gives_the_same_means(string text, string? scores, string? raters) => Assert.Equal(
        [("a.jpg", 1.5), ("b.jpg", 4)],
        Load(text, new() { MosColumn = scores, RaterColumn = raters }).Images.Select(image => (image.Name, image.Mos)));

    [Theory]
    [InlineData("image,ann,bo\na.jpg,1,2\n", "--mos-column 2,3 takes their mean")]
    [InlineData("image,score\na.jpg,1\na.jpg,2\n", "--rater-column")]
    [InlineData("image,r1,r2\na.jpg,1,2\nb.jpg,1,x\n", "line 3: the score under \"r2\": \"x\" is not a number")]
    [InlineData("image,r1,r2\na.jpg,1,2\nb.jpg,,\n", "line 3: the score is empty for every rater")]
    [InlineData("image,rater,score,split\na.jpg,x,1,train\na.jpg,y,2,test\n", "has another \"split\" on line 2")]
    public void What_is_in_doubt_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<BiqaException>(() => Load(text, new())).Message);

    [Theory]
    [InlineData("typo.csv", "line 8: the score 29.2 is far outside the rest, which run from 1.34 to 4.21.")]
    [InlineData("sentinel.csv", "line 5: the score -999 is far outside")]
    public void An_outlier_is_named_and_stops_training_unless_kept_or_skipped(string table, string expected)
    {
        var kept = Fixture(table, new() { KeepOutliers = true, SkipBadRows = true });
        var skipped = Fixture(table, new() { SkipBadRows = true });
        var plain = Fixture(table, new() { Unrated = "none" });

        Assert.Contains(expected, Assert.Throws<BiqaException>(plain.RequireNoOutliers).Message);
        Assert.Equal((12, 0), (kept.Images.Count, kept.Outliers.Count));
        Assert.Equal((11, 0, 1), (skipped.Images.Count, skipped.Outliers.Count, skipped.Skipped));
    }

    [Fact]
    public void One_raters_slip_is_found_before_the_mean_hides_it()
    {
        const string Text = "image,r1,r2,r3\na.jpg,1,2,3\nb.jpg,4,44,5\nc.jpg,2,3,3\n";

        Assert.Contains("line 3: the score 44", Assert.Single(Load(Text, new()).Outliers));
        Assert.Equal(4.5, Load(Text, new() { SkipBadRows = true }).Images[1].Mos);
    }

    [Fact]
    public void The_published_scores_of_LIVE_Challenge_have_no_outlier() =>
        Assert.Empty(DatasetLoader.Load(Path.Combine(Repository.Root, "splits", "livec-holdout.csv"), new()).Outliers);

    [Fact]
    public void No_score_from_1_to_5_is_an_outlier_and_each_sentinel_is() =>
        Gen.Select(Gen.Double[1, 5].Array[12, 60], Gen.Int[0, 3]).Sample(
            (scores, sentinels) => scores.Distinct().Count() < 2 || new ScoreRange(scores.Min(), scores.Max())
                == ScoreRange.WithoutOutliers([.. scores, .. Enumerable.Repeat(-999.0, sentinels)]),
            seed: "0000000000001",
            iter: 200);

    private static Dataset Fixture(string name, DatasetOptions options) =>
        DatasetLoader.Load(Repository.Fixture($"tables/{name}"), options);

    private Dataset Load(string text, DatasetOptions options) =>
        DatasetLoader.Load(folder.Write("ratings.csv", text), options);
}
