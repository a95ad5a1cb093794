namespace HyperIqa.Evaluation.Tests;

public class HolmTests
{
    [Theory]
    [InlineData(new[] { 0.01, 0.04, 0.03, 0.005 }, new[] { 0.03, 0.06, 0.06, 0.02 })]
    [InlineData(new[] { 0.6, 0.6, 0.01 }, new[] { 1, 1, 0.03 })]
    [InlineData(new[] { 0.04 }, new[] { 0.04 })]
    public void The_smallest_p_is_multiplied_most_and_the_order_is_kept(double[] p, double[] expected) =>
        Assert.Equal(expected, Holm.Adjust(p).Select(each => Math.Round(each, 12)));
}
