using HyperIqa.Data.Datasets;

namespace HyperIqa.Data.Tests.Datasets;

public sealed class DatasetMixTests
{
    private static readonly Dataset First = Set("first", higherIsBetter: true, 10, 20, 30, 40, 90);

    [Fact]
    public void A_score_becomes_the_first_sets_at_the_same_percentile()
    {
        var mix = DatasetMix.Join([First, Set("skewed", higherIsBetter: true, 0.99, 0.1, 0.98)]);

        Assert.Equal([10, 20, 30, 40, 90, 90, 10, 30], mix.Images.Select(image => image.Mos));
        Assert.Equal([0, 0, 0, 0, 0, 1, 1, 1], mix.Images.Select(image => image.Set));
        Assert.Equal(8, mix.Images.DistinctBy(image => image.Name).Count());
    }

    [Fact]
    public void A_set_that_runs_the_other_way_is_turned_and_its_ties_stay_ties()
    {
        var mix = DatasetMix.Join([First, Set("dmos", higherIsBetter: false, 1, 2, 2, 3, 4)]);

        Assert.Equal([90, 35, 35, 20, 10], mix.Images.Skip(5).Select(image => image.Mos));
    }

    [Fact]
    public void Held_out_scores_move_no_training_score()
    {
        var other = Set("other", higherIsBetter: true, 1, 2, 3, 1000);
        RatedImage[] rows =
            [.. other.Images.Select(image => image with { Subset = image.Mos > 3 ? Subset.Test : Subset.Train })];

        var trained = DatasetMix.Join([First, other with { Images = rows }]).TrainingRows();

        Assert.Equal([10, 20, 30, 40, 90, 10, 30, 90], trained.Images.Select(image => image.Mos));
    }

    [Fact]
    public void A_set_that_is_named_twice_or_has_one_score_is_refused()
    {
        Assert.Contains("Name it once", Refusal(First with { Name = "again" }));
        Assert.StartsWith("flat: there is nothing to learn", Refusal(Set("flat", higherIsBetter: true, 3, 3)));

        static string Refusal(Dataset second) =>
            Assert.Throws<BiqaException>(() => DatasetMix.Join([First, second])).Message;
    }

    private static Dataset Set(string name, bool higherIsBetter, params double[] scores) => new(
        name, [.. scores.Select((mos, row) => new RatedImage($"{row}.png", $"{name}/{row}.png", mos))], higherIsBetter);
}
