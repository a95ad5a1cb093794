using HyperIqa.Scoring.Methods;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>The scores are those that the release which saved each model gave.</summary>
public class SavedModelTests
{
    [Theory]
    [InlineData("hyperiqa", false, 91.491784, 80.902869)]
    [InlineData("hyperiqa", true, 91.491784, 80.902869)]
    [InlineData("opinion-free", false, 85.77956, 94.674581)]
    [InlineData("opinion-free", true, 85.77956, 94.674581)]
    [InlineData("deepbqa", true, 85.07614, 92.479528)]
    [InlineData("hallucinated", true, 53.988244, 56.679621)]
    public void A_model_of_format_1_scores_as_it_did(string method, bool inLibtorch, double chelsea, double clock)
    {
        using var folder = new TempFolder();
        var options = new ScoringOptions { InLibtorch = inLibtorch };
        using var scorer = Scorer.Open(SavedModel.Unpack(folder, method), TinyModel.Cpu, options);

        Assert.Equal(chelsea, scorer.Score(Repository.Sample("chelsea.png")).Score, 0.01);
        Assert.Equal(clock, scorer.Score(Repository.Sample("clock.png")).Score, 0.01);
    }

    [Fact]
    public void A_model_of_format_2_scores_and_names_faults_as_it_did()
    {
        using var folder = new TempFolder();
        using var scorer = Scorer.Open(SavedModel.Unpack(folder, "hyperiqa", format: 2), TinyModel.Cpu);

        var chelsea = scorer.Score(Repository.Sample("chelsea.png"), explain: true);

        Assert.Equal(29.116678, chelsea.Score, 0.001);
        Assert.Equal([Fault.LowContrast, Fault.Blank, Fault.Small], chelsea.Faults);
        Assert.Equal(10.442845, scorer.Score(Repository.Sample("clock.png")).Score, 0.001);
    }
}
