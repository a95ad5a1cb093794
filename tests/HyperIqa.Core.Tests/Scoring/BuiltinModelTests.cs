using HyperIqa.Core.Scoring;
using HyperIqa.Core.Weights;

namespace HyperIqa.Core.Tests.Scoring;

public class BuiltinModelTests
{
    [Fact]
    public void The_blurred_sample_scores_far_below_the_sharp_ones()
    {
        using var scorer = Scorer.Open(ModelFile.Builtin, TinyModel.Cpu);
        var scores = Directory.GetFiles(Repository.Sample(""))
            .Where(path => Path.GetExtension(path) != ".md")
            .ToDictionary(path => Path.GetFileName(path), path => scorer.Score(path).Score);

        Assert.True(scores.Remove("clock.png", out var blurred));
        Assert.InRange(blurred, 5, 50);
        Assert.Equal(4, scores.Count);
        Assert.All(scores.Values, score => Assert.InRange(score, blurred + 15, 95));
        Assert.Equal(blurred, scorer.Score(Repository.Sample("clock.png")).Score);
    }

    [Fact]
    public void It_is_at_most_60_MB() => Assert.InRange(new FileInfo(ModelFile.BuiltinPath).Length, 1, 60_000_000);
}
