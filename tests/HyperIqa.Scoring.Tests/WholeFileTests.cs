namespace HyperIqa.Scoring.Tests;

/// <summary>The built-in model judges all that a viewer shows of a file, and nothing else.</summary>
public class WholeFileTests
{
    [Fact]
    public void A_ruined_page_is_named_and_a_complaint_is_a_warning()
    {
        using var model = QualityModel.Open(new() { Explain = true, Fast = true });
        QualityResult Assess(string name) => model.Assess(ImageSource.FromFile(Repository.Fixture(name)));

        var (sound, ruined) = (Assess("failing-images/stack-ref.tif"), Assess("failing-images/stack-ruined.tif"));
        var leftover = Assess("failing-images/leftover-data.jpg");

        Assert.Equal((3, 2), (ruined.Frames, ruined.Frame));
        Assert.InRange(ruined.Score, 0, Math.Min(40, sound.Score - 1));
        Assert.InRange(leftover.Score, 40, 100);
        Assert.Contains("2480 extraneous bytes", Assert.Single(leftover.Warnings));
    }
}
