using HyperIqa.Scoring.Faults;

namespace HyperIqa.Scoring.Tests.Faults;

public class FaultPenaltyTests
{
    private static readonly FaultPenalty Penalty = new(Start: 0, End: 1, Floor: 0, Best: 100);

    [Theory]
    [InlineData(50, 0.4, 50)]
    [InlineData(80, 0.4, 60)]
    [InlineData(80, 0.7, 30)]
    [InlineData(80, 2, 12)]
    [InlineData(40, 2, 6)]
    [InlineData(-5, 2, -5)]
    public void Damage_lowers_a_ceiling_and_ruined_images_keep_their_order(double output, double damage, double left) =>
        Assert.Equal(left, Penalty.Apply(output, damage), 1e-9);

    [Fact]
    public void Only_format_3_adds_the_worst_fault_to_the_damage()
    {
        Assert.Equal(0.25, Penalty.Damage([0.25, 0.5, 0]));
        Assert.Equal(0.75, (Penalty with { Best = null }).Damage([0.25, 0.5, 0]));
    }
}
