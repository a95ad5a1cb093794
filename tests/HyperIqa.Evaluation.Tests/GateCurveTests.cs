using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace HyperIqa.Evaluation.Tests;

public class GateCurveTests(ITestOutputHelper output)
{
    private const int Simulations = 1000;

    /// <summary>The expected values are those of SciPy's binomtest(…).proportion_ci and beta.ppf.</summary>
    [Theory]
    [InlineData(0, 1, 0, 0.975, 0.95)]
    [InlineData(0, 59, 0, 0.0606089010, 0.0495076099)]
    [InlineData(1, 100, 0.0002531460, 0.0544593854, 0.0465598115)]
    [InlineData(17, 40, 0.2704290313, 0.5910994196, 0.5668609107)]
    [InlineData(40, 40, 0.9119026971, 1, 1)]
    [InlineData(3400, 70_000, 0.0469905309, 0.0501898777, 0.0499289346)]
    [InlineData(99_999, 100_000, 0.9999442848, 0.9999997468, 0.9999994871)]
    public void The_exact_bounds_agree_with_SciPy(int count, int trials, double low, double high, double oneSided)
    {
        var share = new Proportion(count, trials);

        Assert.Equal(low, share.Interval.Low, 1e-6);
        Assert.Equal(high, share.Interval.High, 1e-6);
        Assert.Equal(oneSided, share.UpperBound, 1e-6);
    }

    [Theory]
    [InlineData(0.05, 59)]
    [InlineData(0.01, 299)]
    [InlineData(0.2, 14)]
    public void The_number_of_keepers_that_it_asks_for_is_just_enough(double share, int needed)
    {
        Assert.Equal(needed, Proportion.TrialsNeeded(share));
        Assert.True(new Proportion(0, needed).UpperBound <= share && new Proportion(0, needed - 1).UpperBound > share);
        Assert.Equal(0, Proportion.MostWithin(share, needed));
        Assert.Null(Proportion.MostWithin(share, needed - 1));
    }

    [Fact]
    public void With_100_keepers_a_limit_is_always_recommended_and_keeps_its_promise()
    {
        var kept = Enumerable.Range(0, Simulations).Count(index =>
        {
            var random = SeededRandom.For(0, "promise", index);
            var curve = new GateCurve(Draw(random, 100, mean: 70), Draw(random, 30, mean: 45), higherIsBetter: true);
            var chosen = curve.Recommend(0.05, decimals: 2);
            Assert.NotNull(chosen);
            return Normal.CDF(70, 10, chosen.Limit) <= 0.05;
        });

        output.WriteLine($"The promise held in {kept} of {Simulations}.");
        Assert.InRange(kept, 940, 985);
    }

    [Fact]
    public void Where_the_two_kinds_score_alike_a_limit_is_seldom_recommended()
    {
        var recommended = Enumerable.Range(0, Simulations).Select(index => SeededRandom.For(0, "alike", index))
            .Select(random => new GateCurve(Draw(random, 100, 70), Draw(random, 30, 70), higherIsBetter: true))
            .Count(curve => curve.Recommend(0.05, decimals: 2) is not null);

        output.WriteLine($"A limit was recommended in {recommended} of {Simulations}.");
        Assert.InRange(recommended, 10, 40);
    }

    [Fact]
    public void The_limit_is_the_strictest_within_the_bound_with_ties_and_in_either_direction()
    {
        foreach (var index in Enumerable.Range(0, 100))
        {
            var random = SeededRandom.For(0, "strictest", index);
            var (sign, decimals, share) = (index % 2 == 0 ? 1 : -1, random.Next(6), 0.05 + (random.NextDouble() / 4));
            double[] Scores(int count, double mean) =>
                [.. Draw(random, count, mean).Select(score => sign * Math.Round(score, decimals))];
            var (keep, reject) = (Scores(59 + random.Next(200), 70), Scores(20, 45));
            Proportion Failing(double[] scores, double limit) =>
                new(scores.Count(score => sign * score < sign * limit), scores.Length);

            var chosen = new GateCurve(keep, reject, higherIsBetter: sign > 0).Recommend(share, decimals: 2)!;

            var strictest = keep.OrderBy(score => sign * score)
                .TakeWhile(score => Failing(keep, score).UpperBound <= share).Last();
            Assert.InRange(sign * (strictest - chosen.Limit), 0, 0.01);
            Assert.Equal(new GateOutcome(chosen.Limit, Failing(reject, strictest), Failing(keep, strictest)), chosen);
            Assert.Equal(Failing(reject, chosen.Limit), chosen.Caught);
        }
    }

    [Fact]
    public void The_area_counts_a_tie_as_half_as_SciPys_mannwhitneyu_does() =>
        Assert.Equal(19.0 / 24, RocArea.Of([3, 5, 5, 7, 8, 9], [1, 2, 5, 6]).Value, 1e-12);

    [Fact]
    public void A_perfect_area_from_a_few_items_still_has_a_wide_interval()
    {
        var (few, swapped) = (RocArea.Of([3, 4], [1, 2]), RocArea.Of([1, 2], [3, 4]));

        Assert.Equal((1, 1), (few.Value, few.Interval.High));
        Assert.InRange(few.Interval.Low, 0.2, 0.5);
        Assert.Equal(new Interval(0, 1 - few.Interval.Low), swapped.Interval);
    }

    [Fact]
    public void The_areas_interval_covers_the_true_area_in_about_95_of_100_samples()
    {
        var truth = Normal.CDF(0, 10 * Math.Sqrt(2), 12);

        var covered = Enumerable.Range(0, Simulations).Select(index => SeededRandom.For(0, "area", index))
            .Select(random => RocArea.Of(Draw(random, 100, mean: 70), Draw(random, 30, mean: 58)).Interval)
            .Count(interval => interval.Low <= truth && truth <= interval.High);

        Assert.InRange(covered, 930, 980);
    }

    private static double[] Draw(SeededRandom random, int count, double mean) =>
        [.. Enumerable.Range(0, count).Select(_ => Normal.InvCDF(mean, 10, random.NextDouble()))];
}
