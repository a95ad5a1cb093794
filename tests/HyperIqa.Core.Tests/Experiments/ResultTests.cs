using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Experiments;

public class ResultTests
{
    [Theory]
    [InlineData(true, true, 1)]
    [InlineData(false, false, 1)]
    [InlineData(true, false, -1)]
    [InlineData(false, true, -1)]
    public void Scores_that_rise_with_the_MOS_agree_only_if_both_run_the_same_way(bool score, bool mos, int sign)
    {
        var test = Rated.Test(noise: 0) with { HigherScoreIsBetter = score, HigherMosIsBetter = mos };

        var figures = Result.Of(test).All;

        var agreement = figures.Agreement;
        Assert.All([agreement.Srcc, agreement.Krcc, agreement.PlccRaw], value => Assert.Equal(sign, value, 1e-9));
        Assert.All(
            [agreement.Plcc, figures.PlccInterval!.Low, figures.PlccInterval.High],
            value => Assert.Equal(sign, value, 1e-6));
    }

    [Fact]
    public void Each_type_has_figures_of_its_own_or_a_note()
    {
        var test = Rated.Test(noise: 0);
        var images = test.Images.Select((image, at) => at switch
        {
            < 3 => image with { Type = "rare" },
            < 20 => image with { Type = "jpeg" },
            _ => image with { Type = "blur", Score = -at },
        });

        var result = Result.Of(test with { Images = [.. images] });

        Assert.Equal(
            [("blur", 20, -1.0), ("jpeg", 17, 1.0)],
            result.Types.Select(each => (each.Type, each.Figures.Agreement.Count, each.Figures.Agreement.Krcc)));
        Assert.Contains("\"rare\" (at least 5 images are needed, not 3)", Assert.Single(result.Notes));
    }

    [Fact]
    public void Constant_scores_give_a_message()
    {
        var test = Rated.Test(noise: 0);
        var flat = test with { Images = [.. test.Images.Select(image => image with { Score = 50 })] };

        Assert.StartsWith(
            "model on ratings.csv has no figures: all 40 images have the same score.",
            Assert.Throws<BiqaException>(() => Result.Of(flat)).Message);
    }

    [Fact]
    public void A_comparison_pairs_images_by_name_and_minds_the_direction_of_each()
    {
        var own = Rated.Test(noise: 30);
        var turned = own.Images.Skip(4).Reverse().Select(image => image with { Score = -image.Score });
        var rival = own with { HigherScoreIsBetter = false, Images = [.. turned] };

        var comparison = Comparison.Of(Result.Of(own), Result.Of(rival), "rival");

        Assert.Equal((36, new PairedTest(0, new(0, 0), 1)), (comparison.Pairs, comparison.Test));
        Assert.StartsWith(
            "own loses to exact on 40 images",
            Comparison.Of(Result.Of(own), Result.Of(Rated.Test(noise: 0)), "exact").Describe("own"));
    }

    [Fact]
    public void A_difference_on_some_of_the_images_gives_the_two_figures_that_it_is_between()
    {
        var (own, rival) = (Rated.Test(noise: 30), Rated.Test(noise: 0));
        var part = own with { Images = [.. own.Images.Take(12)] };
        var onPart = Result.Of(part).All.Agreement.Srcc;

        var comparison = Comparison.Of(
            Result.Of(own), Result.Of(rival with { Images = [.. rival.Images.Take(12)] }), "b");

        Assert.Equal(onPart - 1, comparison.Test.Difference, 1e-12);
        Assert.EndsWith(
            $"on the 12 images that both scored, where the SRCC is {onPart:0.000} for a and 1.000 for b.",
            comparison.Describe("a"));
        Assert.Equal(onPart, (double)comparison.ToJson()["shared_srcc"]!, 1e-12);
        Assert.Null(Comparison.Of(Result.Of(own), Result.Of(rival), "b").Scope("a"));
    }

    [Fact]
    public void Runs_of_splits_are_compared_only_on_the_same_splits()
    {
        static TestSet[] Splits(double noise) => [.. Enumerable.Range(1, 5).Select(split => Rated.Test(noise, split))];
        var (good, poor) = (Result.Over(Splits(noise: 2)), Splits(noise: 60));

        Assert.StartsWith(
            "good beats poor on 5 splits", Comparison.Of(good, Result.Over(poor), "poor").Describe("good"));

        poor[1] = poor[1] with { Images = [.. poor[1].Images.Skip(1)] };
        var error = Assert.Throws<BiqaException>(() => Comparison.Of(good, Result.Over(poor), "poor"));
        Assert.Contains("split 2 has other test images", error.Message);

        poor[1] = poor[1] with { Unscored = 1 };
        Assert.Contains("that both scored", Comparison.Of(good, Result.Over(poor), "poor").Describe("good"));
    }
}
