namespace HyperIqa.Evaluation.Tests;

public class UncertaintyTests
{
    private static readonly (double[] Scores, double[] Mos) Table = StatisticsFixture.Columns("nearly-linear");
    private static readonly string[] Alone = [.. Enumerable.Range(0, 200).Select(row => $"{row}")];

    [Fact]
    public void Intervals_are_near_those_of_ten_thousand_draws_in_NumPy()
    {
        var bootstrap = new Bootstrap(Alone, seed: 0);
        var srcc = bootstrap.Srcc(Table.Scores, Table.Mos);
        var plcc = bootstrap.Plcc(Table.Scores, Table.Mos, LogisticCurve.Fit(Table.Scores, Table.Mos));

        Assert.Equal(0.9230, srcc.Low, 2e-3);
        Assert.Equal(0.9560, srcc.High, 2e-3);
        Assert.Equal(0.9212, plcc.Low, 2e-3);
        Assert.Equal(0.9531, plcc.High, 2e-3);
    }

    [Fact]
    public void The_jackknife_gives_intervals_as_wide_as_the_bootstrap()
    {
        var random = SeededRandom.For(0, "large");
        double[] mos = [.. Enumerable.Range(0, 2000).Select(_ => random.NextDouble())];
        var scores = Array.ConvertAll(mos, value => value + random.NextDouble());
        var worse = Array.ConvertAll(scores, value => value + random.NextDouble());
        string[] groups = [.. mos.Select((_, row) => $"{row}")];
        var jackknife = Assert.IsType<Jackknife>(Resampling.For(groups, 0, size: 20_001));

        var interval = jackknife.Srcc(scores, mos);
        var drawn = Assert.IsType<Bootstrap>(Resampling.For(groups, 0, size: 20_000)).Srcc(scores, mos);

        Assert.InRange((interval.High - interval.Low) / (drawn.High - drawn.Low), 0.8, 1.25);
        Assert.Equal(Correlation.Spearman(scores, mos), (interval.Low + interval.High) / 2, 1e-9);
        Assert.True(jackknife.Compare(scores, worse, mos) is { IsSignificant: true, Interval.Low: > 0 });
        Assert.False(jackknife.Compare(scores, scores, mos).IsSignificant);
    }

    [Fact]
    public void A_fit_to_more_rows_than_are_searched_finds_the_curve()
    {
        var random = SeededRandom.For(0, "curve");
        double[] scores = [.. Enumerable.Range(0, 60_000).Select(_ => 10 * random.NextDouble())];
        var noise = Array.ConvertAll(scores, _ => random.NextDouble() - 0.5);
        double[] mos = [.. scores.Select((score, row) => (4 / (1 + Math.Exp(6 - score))) + noise[row])];

        Assert.Equal(Math.Sqrt(noise.Average(value => value * value)), LogisticCurve.Fit(scores, mos).Rmse, 1e-4);
    }

    [Fact]
    public void Copies_within_a_group_do_not_narrow_the_interval()
    {
        var once = new Bootstrap(Alone, 0).Srcc(Table.Scores, Table.Mos);
        var twice = new Bootstrap([.. Alone, .. Alone], 0)
            .Srcc([.. Table.Scores, .. Table.Scores], [.. Table.Mos, .. Table.Mos]);

        Assert.Equal(once.Low, twice.Low, 1e-9);
        Assert.Equal(once.High, twice.High, 1e-9);
    }

    [Fact]
    public void Too_few_groups_give_no_interval() =>
        Assert.Throws<UndefinedStatisticException>(
            () => new Bootstrap([.. Alone.Select((_, row) => $"{row % 4}")], 0).Srcc(Table.Scores, Table.Mos));

    [Fact]
    public void The_paired_test_tells_a_worse_model_from_an_equal_one()
    {
        var random = SeededRandom.For(0, "noise");
        double[] Noisy(double amount) => [.. Table.Mos.Select(mos => mos + (amount * random.NextDouble()))];
        var (bootstrap, good) = (new Bootstrap(Alone, 0), Noisy(15));

        var better = bootstrap.Compare(good, Noisy(40), Table.Mos);

        Assert.True(better is { IsSignificant: true, Difference: > 0, Interval.Low: > 0 }, $"{better}");
        Assert.False(bootstrap.Compare(good, Noisy(15), Table.Mos).IsSignificant);
        Assert.Equal(new PairedTest(0, new Interval(0, 0), 1), bootstrap.Compare(good, good, Table.Mos));
    }

    [Theory]
    [InlineData(1, 0.001)]
    [InlineData(6, 0.001)]
    [InlineData(55, 0.01)]
    [InlineData(300, 0.01)]
    public void There_are_enough_draws_for_a_plain_difference_to_survive_the_correction(int tests, double most)
    {
        double[] mos = [.. Enumerable.Range(0, 12).Select(row => (double)row)];

        var test = new Bootstrap([.. Alone.Take(12)], 0, tests).Compare(mos, [.. mos.Select(each => -each)], mos);

        Assert.InRange(Holm.Adjust([.. Enumerable.Repeat(test.P, tests)])[0], 0, most);
    }

    [Fact]
    public void The_test_over_splits_allows_for_their_overlap()
    {
        var test = PairedTest.OverSplits([0.85, 0.83, 0.86, 0.84, 0.87], [0.82, 0.83, 0.82, 0.83, 0.84], 0.25);

        // From SciPy's t distribution. Without the correction, p would be 0.04.
        Assert.Equal(0.022, test.Difference, 1e-9);
        Assert.Equal(0.022 + 0.030604, test.Interval.High, 1e-5);
        Assert.Equal(0.116664, test.P, 1e-5);
    }
}
