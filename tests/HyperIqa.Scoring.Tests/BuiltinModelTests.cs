using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests;

public class BuiltinModelTests
{
    [Theory]
    [InlineData("astronaut.png", 77.6785)]
    [InlineData("chelsea.png", 94.6965, Fault.Small)]
    [InlineData("clock.png", 25.4179, Fault.Blurry, Fault.Small)]
    [InlineData("coffee.png", 89.9445)]
    [InlineData("rocket.jpg", 82.2336)]
    public void A_sample_keeps_its_score_and_its_faults(string sample, double score, params Fault[] faults)
    {
        var result = Assess(Repository.Sample(sample));

        Assert.Equal(score, result.Score, 0.001);
        Assert.Equal(faults, result.Faults);
    }

    [Theory]
    [InlineData("dark.png", 40, Fault.Dark)]
    [InlineData("overexposed.png", 40, Fault.Overexposed)]
    [InlineData("blurry-with-text.png", 40, Fault.Blurry)]
    [InlineData("blank.png", 15, Fault.Blank)]
    [InlineData("placeholder.png", 40, Fault.Blank)]
    [InlineData("half-grey.png", 40, Fault.Blank)]
    [InlineData("oversharpened.jpg", 60, Fault.Oversharpened)]
    public void A_ruined_photo_scores_low_and_its_fault_comes_first(string name, double limit, Fault fault)
    {
        var result = Assess(Repository.Fixture($"ruined/{name}"));

        Assert.InRange(result.Score, 0, limit);
        Assert.Equal(fault, result.Faults[0]);
    }

    [Fact]
    public void It_is_at_most_45_MB() =>
        Assert.InRange(new FileInfo(ShippedModels.PathOf(ShippedModels.Builtin)).Length, 1, 45_000_000);

    private static QualityResult Assess(string path)
    {
        using var model = QualityModel.Open(new() { Explain = true });
        return model.Assess(ImageSource.FromFile(path));
    }
}
