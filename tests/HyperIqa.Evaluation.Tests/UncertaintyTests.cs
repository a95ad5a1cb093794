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
