namespace HyperIqa.Scoring.Tests;

/// <summary>The built-in model judges all that a viewer shows of a file, and nothing else.</summary>
public class WholeFileTests
{
    [Fact]
    public void A_ruined_page_is_named_and_a_complaint_is_a_warning()
    {
        using var model = QualityModel.Open(new() { Explain = true });
        QualityResult Assess(string name) => model.Assess(ImageSource.FromFile(Repository.Fixture(name)));

        var (sound, ruined) = (Assess("failing-images/stack-ref.tif"), Assess("failing-images/stack-ruined.tif"));
        var leftover = Assess("failing-images/leftover-data.jpg");

        Assert.Equal((3, 2), (ruined.Frames, ruined.Frame));
        Assert.InRange(ruined.Score, 0, Math.Min(40, sound.Score - 1));
        Assert.InRange(leftover.Score, 40, 100);
        Assert.Contains("2480 extraneous bytes", Assert.Single(leftover.Warnings));
    }

    [Fact]
    public void One_colour_is_blank_and_fails_at_any_size()
    {
        using var model = QualityModel.Open(new() { Explain = true });
        var random = new Random(0);
        foreach (var (side, level) in new[] { (1, 250), (16, 0), (32, 128), (64, 0), (64, 250) })
        {
            byte[] pixels = [.. Enumerable.Range(0, side * side * 3).Select(_ => (byte)(level + random.Next(6)))];

            var result = model.Assess(ImageSource.FromPixels(pixels, side, side));

            Assert.InRange(result.Score, 0, 25);
            Assert.Equal(Fault.Blank, result.Faults[0]);
        }
    }
}
