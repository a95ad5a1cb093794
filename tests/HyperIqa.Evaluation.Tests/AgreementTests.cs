namespace HyperIqa.Evaluation.Tests;

public class AgreementTests
{
    [Theory]
    [InlineData("sigmoid")]
    [InlineData("ties")]
    [InlineData("decreasing")]
    [InlineData("nearly-linear")]
    [InlineData("few")]
    public void Statistics_equal_those_of_SciPy(string name)
    {
        var (scores, mos) = StatisticsFixture.Columns(name);
        var (expected, actual) = (StatisticsFixture.Expected(name), Agreement.Of(scores, mos));

        Assert.Equal(expected.Count, actual.Count);
        Assert.Equal(expected.Srcc, actual.Srcc, 1e-5);
        Assert.Equal(expected.Krcc, actual.Krcc, 1e-5);
        Assert.Equal(expected.PlccRaw, actual.PlccRaw, 1e-5);

        // SciPy correlates the fitted values, which hides the sign.
        Assert.Equal(Math.Sign(expected.Srcc) * expected.Plcc, actual.Plcc, 1e-3);
        Assert.Equal(expected.Rmse, actual.Rmse, 1e-3);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_scale_of_the_scores_does_not_matter(double factor)
    {
        var (scores, mos) = StatisticsFixture.Columns("sigmoid");
        var (plain, scaled) = (Agreement.Of(scores, mos), Agreement.Of([.. scores.Select(s => s * factor)], mos));

        Assert.Equal(plain.PlccRaw, scaled.PlccRaw, 1e-9);
        Assert.Equal(plain.Rmse, scaled.Rmse, 1e-6);
    }

    [Fact]
    public void The_curve_that_is_plotted_gives_the_PLCC_and_RMSE_that_are_reported()
    {
        var (scores, mos) = StatisticsFixture.Columns("decreasing");
        var curve = LogisticCurve.Fit(scores, mos);
        var fitted = Array.ConvertAll(scores, curve.Apply);

        Assert.Equal(-Correlation.Pearson(fitted, mos), curve.Plcc, 1e-9);
        Assert.Equal(Math.Sqrt(fitted.Zip(mos, (a, b) => (a - b) * (a - b)).Average()), curve.Rmse, 1e-9);
    }

    [Fact]
    public void On_random_tables_with_ties_KRCC_counts_every_pair_and_the_fit_is_no_worse_than_a_line()
    {
        for (var trial = 0; trial < 60; trial++)
        {
            var random = SeededRandom.For(0, "tables", trial);
            var (count, levels) = (3 + random.Next(30), 2 + random.Next(20));
            double[] scores = [0, 1, .. Enumerable.Range(0, count).Select(_ => Math.Pow(random.Next(levels), 3))];
            double[] mos = [1, 0, .. Enumerable.Range(0, count).Select(_ => (double)random.Next(levels))];
            var pairs = (
                from one in scores.Zip(mos)
                from other in scores.Zip(mos)
                select (Score: Math.Sign(one.First - other.First), Mos: Math.Sign(one.Second - other.Second)))
                .ToArray();
            var tau = pairs.Sum(pair => pair.Score * pair.Mos)
                / Math.Sqrt((double)pairs.Count(pair => pair.Score != 0) * pairs.Count(pair => pair.Mos != 0));

            var agreement = Agreement.Of(scores, mos);

            Assert.Equal(tau, agreement.Krcc, 1e-12);
            Assert.InRange(Math.Abs(agreement.Plcc), Math.Abs(agreement.PlccRaw) - 1e-6, 1);
        }
    }

    [Fact]
    public void KRCC_holds_with_more_pairs_than_fit_in_an_int()
    {
        double[] rising = [.. Enumerable.Range(0, 70_000).Select(value => (double)value)];

        Assert.Equal(-1, Correlation.Kendall(rising, [.. rising.Select(value => -value)]), 1e-12);
    }

    [Theory]
    [InlineData(new[] { 1.0, 2, 3, 4 }, new[] { 1.0, 2, 3, 4 }, "at least 5 images are needed, not 4")]
    [InlineData(new[] { 0.1, 0.1, 0.1, 0.1, 0.1 }, new[] { 1.0, 2, 3, 4, 5 }, "all 5 images have the same score")]
    [InlineData(new[] { 1.0, 2, 3, 4, 5 }, new[] { 0.0, -0.0, 0, 0, 0 }, "all 5 images have the same MOS")]
    [InlineData(new[] { 1, 2, double.NaN, 4, 5 }, new[] { 1.0, 2, 3, 4, 5 }, "a score is not a finite number")]
    public void Too_few_or_constant_numbers_give_a_cause_and_no_NaN(double[] scores, double[] mos, string cause) =>
        Assert.Equal(cause, Assert.Throws<UndefinedStatisticException>(() => Agreement.Of(scores, mos)).Message);

    [Fact]
    public void Each_statistic_has_its_own_median_and_spread()
    {
        Agreement[] splits =
            [new(10, 0.9, 0.1, 0.5, 0.6, 3), new(12, 0.7, 0.3, 0.4, 0.2, 9), new(11, 0.2, 0.2, 0.9, 0.4, 4)];

        Assert.Equivalent(new Agreement(11, 0.7, 0.2, 0.5, 0.4, 4), Agreement.Median(splits));
        Assert.Equal(splits.Average(split => split.Srcc), Agreement.Mean(splits).Srcc, 1e-12);
        Assert.Equal(new Spread(3, 3, Math.Sqrt(2), 2, 4), Spread.Of([4, 2]));
        Assert.Equal(new Spread(4, 4, 0, 4, 4), Spread.Of([4]));
    }
}
