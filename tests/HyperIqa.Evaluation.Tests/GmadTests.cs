namespace HyperIqa.Evaluation.Tests;

public class GmadTests
{
    // Its standard deviation is 20.2.
    private static readonly double[] Defender = [10, 11, 18, 50, 51, 58];
    private static readonly double[] Attacker = [30, 20, 90, 40, 70, 0];

    [Fact]
    public void The_attacker_parts_the_images_that_the_defender_finds_alike() =>
        Assert.Equal([new(1, 0, 1), new(2, 4, 3)], Gmad.Attack(Attacker, Defender, levels: 2, tolerance: 0.1));

    [Fact]
    public void A_wider_tolerance_lets_in_pairs_of_the_same_level_alone() =>
        Assert.Equal([new(1, 2, 1), new(2, 4, 5)], Gmad.Attack(Attacker, Defender, levels: 2, tolerance: 10));

    [Fact]
    public void A_level_has_no_pair_if_none_is_alike_or_the_attacker_agrees()
    {
        Assert.Empty(Gmad.Attack(Attacker, Defender, levels: 2, tolerance: 0.01));
        Assert.Equal([new(2, 4, 3)], Gmad.Attack([5, 5, 9, 1, 2, 3], Defender, levels: 2, tolerance: 0.1));
    }

    [Fact]
    public void No_allowed_pair_is_wider_than_the_one_found()
    {
        var random = SeededRandom.For(0, "gMAD");
        for (var trial = 0; trial < 100; trial++)
        {
            // The whole numbers from 0 to 59 have a standard deviation of 17.3, so 0.2 of it reaches 3 places.
            double[] defender = [.. random.Permutation(60).Select(place => (double)place)];
            double[] attacker = [.. defender.Select(_ => random.NextDouble())];
            var images = Enumerable.Range(0, 60).ToList();
            var expected = images.SelectMany(_ => images, (a, b) => new GmadPair(1 + ((int)defender[a] / 20), a, b))
                .Where(pair => 1 + ((int)defender[pair.Worse] / 20) == pair.Level)
                .Where(pair => Math.Abs(defender[pair.Better] - defender[pair.Worse]) <= 3)
                .OrderBy(pair => (pair.Level, attacker[pair.Worse] - attacker[pair.Better]))
                .DistinctBy(pair => pair.Level);
            Assert.Equal(expected, Gmad.Attack(attacker, defender, levels: 3, tolerance: 0.2));
        }
    }
}
