using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Tests.Training;

public sealed class RatingScaleTests
{
    [Theory]
    [InlineData(0.5, 19, 0, 20)]
    [InlineData(11, 18, 0, 20)]
    [InlineData(2, 30, 0, 31)]
    [InlineData(0.2, 2, 0, 3)]
    [InlineData(4, 88, 0, 100)]
    [InlineData(25, 45, 0, 100)]
    [InlineData(1.1, 2.9, 1, 5)]
    [InlineData(0.2, 7.2, 0, 10)]
    [InlineData(-3, 3, -4, 4)]
    public void Ratings_get_a_scale_that_they_fill(double least, double greatest, double min, double max) =>
        Assert.Equal(new ScoreRange(min, max), RatingScale.Of(new(least, greatest), deviation: 1));
}
