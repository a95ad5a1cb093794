using HyperIqa.Core.Methods.Kernel;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Methods.Kernel;

public class ReversedRatingsTests
{
    [Fact]
    public void Blurs_that_the_built_in_model_penalises_draw_a_warning_only_when_they_are_read_backwards()
    {
        using var folder = new TempFolder();
        var rows = BlurredSet.Write(folder, levels: 4);
        foreach (var row in rows.Images)
            File.WriteAllBytes(row.Path, ImageWriter.Png(ImageReader.Read(row.Path).Crop(96, 64, 128, 128)));
        List<string> Warnings(Dataset rated, string run)
        {
            var notes = new Notes();
            var job = TestJobs.Of(rated, folder[run], "kernel/quick", "start_from=builtin");
            Trainer.Train(job with { Progress = notes });
            return notes.FindAll(note => note.Contains("run against"));
        }

        Assert.Empty(Warnings(rows, "right"));
        Assert.EndsWith("--higher-is-better.", Assert.Single(Warnings(rows with { HigherIsBetter = false }, "wrong")));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(7)]
    [InlineData(12)]
    [InlineData(60)]
    public void Unrelated_ratings_hardly_ever_draw_one(int count)
    {
        var warned = Enumerable.Range(0, 3000).Count(trial => ReversedRatings.Warning(
            Ascending(count), [.. SeededRandom.For(0, "outputs", trial).Permutation(count).Select(at => (double)at)])
            is not null);

        Assert.InRange(warned, 0, 9);
    }

    [Fact]
    public void Ratings_that_fall_as_the_scores_rise_are_told_which_flag_to_pass() => Assert.EndsWith(
        "(SRCC -0.96). If lower is better, pass --lower-is-better.",
        ReversedRatings.Warning(Ascending(7), [6, 7, 5, 4, 3, 2, 1]));

    private static Dataset Ascending(int count) =>
        new("rated", [.. Enumerable.Range(0, count).Select(at => new RatedImage($"{at}", $"{at}", at))], true);

    private sealed class Notes : List<string>, IProgressListener
    {
        public void Note(string text) => Add(text);

        public void Report(string activity, int done, int total, double? loss = null)
        {
        }
    }
}
