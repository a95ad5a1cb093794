using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Scoring.Tests;

public class BuiltinModelTests
{
    [Fact]
    public void The_samples_score_as_they_always_have()
    {
        var expected = new Dictionary<string, double>
        {
            ["astronaut.png"] = 77.2298,
            ["chelsea.png"] = 90.4253,
            ["clock.png"] = 34.1393,
            ["coffee.png"] = 87.2564,
            ["rocket.jpg"] = 80.9524,
        };
        using var scorer = Scorer.Open(ModelFile.Builtin, new ComputeOptions());

        Assert.All(expected, pair => Assert.Equal(pair.Value, scorer.Score(Repository.Sample(pair.Key)).Score, 0.01));
    }

    [Fact]
    public void It_is_at_most_60_MB() => Assert.InRange(new FileInfo(ModelFile.BuiltinPath).Length, 1, 60_000_000);
}
