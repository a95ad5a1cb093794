namespace HyperIqa.Evaluation.Tests;

public class PrincipalComponentsTests
{
    [Fact]
    public void Points_in_a_tilted_plane_keep_their_distances_along_two_axes()
    {
        (float Along, float Across)[] plane = [(4, 0), (-2, 1), (-2, -1), (0, 0)];
        float[][] rows = [.. plane.Select(p => new[] { 7 + (0.6f * p.Along), p.Across - 3, 0.8f * p.Along, 5 })];

        var components = PrincipalComponents.Of(rows, axes: 3);

        foreach (var (expected, point) in plane.Zip(components.Points))
        {
            Assert.Equal(expected.Along, point[0], 1e-5);
            Assert.Equal(Math.Abs(expected.Across), Math.Abs(point[1]), 1e-5);
            Assert.Equal(0, point[2], 1e-5);
        }
        Assert.Equal(24 / 26.0, components.Explained[0], 1e-6);
    }

    [Fact]
    public void Equal_vectors_have_no_axes() =>
        Assert.Throws<UndefinedStatisticException>(() => PrincipalComponents.Of([[1, 2], [1, 2], [1, 2]], axes: 2));
}
