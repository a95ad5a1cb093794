namespace HyperIqa.Evaluation.Tests;

public class ExplorationTests
{
    [Theory]
    [InlineData(new[] { 8.0, 9 }, new[] { 1.0, 2, 7 }, 1)]
    // Above 4 are all three pristine images, and at or below it three of the four distorted: (1 + 3/4) / 2.
    [InlineData(new[] { 5.0, 7, 9 }, new[] { 1.0, 2, 4, 8 }, 0.875)]
    // No threshold parts the two fives: (1/2 + 1) / 2 above them, and (1 + 1/2) / 2 below.
    [InlineData(new[] { 5.0, 6 }, new[] { 4.0, 5 }, 0.75)]
    [InlineData(new[] { 3.0 }, new[] { 3.0, 3 }, 0.5)]
    [InlineData(new[] { 1.0 }, new[] { 2.0, 3 }, 0.5)]
    public void The_D_test_takes_the_best_threshold(double[] pristine, double[] distorted, double expected) =>
        Assert.Equal(expected, Exploration.Discriminability(pristine, distorted), 12);

    [Fact]
    public void The_L_test_is_the_mean_rank_correlation_with_mildness()
    {
        // One swap of neighbours among five: 1 − 6 × 2 / (5 × 24) = 0.9.
        double[][] lists = [[9, 7, 5, 3, 1], [9, 5, 7, 3, 1], [1, 2, 3, 4, 5], [4, 4, 4, 4, 4]];
        Assert.Equal((1 + 0.9 - 1 + 0) / 4, Exploration.ListConsistency(lists), 12);
    }

    [Fact]
    public void The_P_test_counts_only_pairs_that_are_clear_to_every_judge()
    {
        // Clear are 2>0, 3>0 and 3>1. The second judge has 2 only 40 above 1, and sees 4 the other way round.
        double[][] judges = [[0, 10, 60, 90, 100], [0, 20, 60, 70, 5]];
        Assert.Equal((1.0, 3L), Exploration.PairPreference([1, 2, 1.5, 3, 0], judges, margin: 40));
        Assert.Equal((2.0 / 3, 3L), Exploration.PairPreference([1, 3, 2, 3, 9], judges, margin: 40));
        Assert.Equal((0.0, 3L), Exploration.PairPreference([4, 3, 2, 1, 0], judges, margin: 40));
    }

    [Fact]
    public void A_test_with_nothing_to_judge_says_so()
    {
        Assert.Throws<UndefinedStatisticException>(() => Exploration.Discriminability([], [1]));
        Assert.Throws<UndefinedStatisticException>(() => Exploration.ListConsistency([]));
        Assert.Throws<UndefinedStatisticException>(() => Exploration.PairPreference([1, 2], [[0, 30]], margin: 40));
    }
}
