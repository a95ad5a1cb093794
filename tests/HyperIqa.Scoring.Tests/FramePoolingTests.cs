using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Scoring.Tests;

public class FramePoolingTests
{
    [Theory]
    [InlineData(100, 90, 80)]
    [InlineData(100, 70, 5)]
    [InlineData(8, 7, 80)]
    [InlineData(3, 2, 5)]
    public void An_animation_passes_with_a_fade_and_fails_with_a_ruined_part(int count, int sound, double expected)
    {
        List<int> scored = [];
        QualityResult Score(int frame)
        {
            scored.Add(frame);
            return Result(frame, frame < sound ? 80 : 5);
        }

        var result = FramePooling.LowerQuartile([.. Enumerable.Repeat(0.04, count)], Score, each => each.Score);

        Assert.Equal(expected, result.Score);
        Assert.Equal(Math.Min(count, 16), scored.Count);
        Assert.Equal(scored.Order(), scored);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(50)]
    public void One_ruined_frame_that_is_shown_for_long_fails_it(int sound)
    {
        var result = FramePooling.LowerQuartile(
            [.. Enumerable.Repeat(0.04, sound), 2], frame => Result(frame, frame < sound ? 80 : 5), each => each.Score);

        Assert.Equal((5, sound + 1), (result.Score, result.Frame));
    }

    [Fact]
    public void Pages_have_the_score_of_the_worst_and_the_faults_of_all()
    {
        QualityResult[] pages = [Result(0, 70, Fault.Noisy), Result(1, 30, Fault.Dark), Result(2, 50, Fault.Dark)];

        var result = FramePooling.WorstPage(pages, each => each.Score);

        Assert.Equal((30, 2), (result.Score, result.Frame));
        Assert.Equal([Fault.Dark, Fault.Noisy], result.Faults);
        Assert.Equal((1, 1), (result.Strengths[Fault.Noisy], result.Strengths[Fault.Dark]));
    }

    private static QualityResult Result(int frame, double score, Fault fault = Fault.Blurry)
    {
        var strengths = Enum.GetValues<Fault>().ToDictionary(each => each, each => each == fault ? 1.0 : 0);
        var details = new ImageScore(score, [], null) { Diagnosis = new Diagnosis([fault], strengths) };
        return new(details) { Frame = frame + 1 };
    }
}
