namespace HyperIqa.Evaluation.Tests;

/// <summary>The expected values are those of SciPy's ttest_rel and its confidence_interval.</summary>
public class PairedTTestTests
{
    [Theory]
    [InlineData(new[] { 1.8, -0.8, 4.6, 3.5, 0, 4.5 }, 2.2666666667, -0.1590208250, 4.6923541583, 0.0614639130)]
    [InlineData(new[] { 0.5, 2 }, 1.25, -8.2796535521, 10.7796535521, 0.3440417392)]
    public void A_few_pairs_agree_with_SciPy(double[] differences, double mean, double low, double high, double p) =>
        AssertAgrees(PairedTest.OverPairs(differences), mean, low, high, p);

    [Theory]
    [InlineData(30, -0.4, -0.5667905803, -0.8256568313, -0.3079243294, 1.0788184184e-4)]
    [InlineData(100_000, 0.005, 0.0340612965, 0.0296329088, 0.0384896842, 2.6773654339e-51)]
    public void Many_pairs_agree_with_SciPy(int count, double shift, double mean, double low, double high, double p)
    {
        double[] differences = [.. Enumerable.Range(0, count).Select(at => Math.Sin((long)at * at % 1009) + shift)];

        AssertAgrees(PairedTest.OverPairs(differences), mean, low, high, p);
    }

    [Fact]
    public void Equal_sides_are_no_difference_and_one_pair_is_no_test()
    {
        Assert.Equal(new PairedTest(0, new(0, 0), 1), PairedTest.OverPairs([0, 0, 0]));
        Assert.Throws<UndefinedStatisticException>(() => PairedTest.OverPairs([1]));
    }

    private static void AssertAgrees(PairedTest test, double mean, double low, double high, double p)
    {
        Assert.Equal(mean, test.Difference, 1e-6);
        Assert.Equal(low, test.Interval.Low, 1e-6);
        Assert.Equal(high, test.Interval.High, 1e-6);
        Assert.Equal(1, test.P / p, 1e-6);
    }
}
