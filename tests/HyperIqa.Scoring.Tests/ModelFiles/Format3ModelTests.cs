using System.Globalization;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Scoring.Tests.ModelFiles;

/// <summary>Models that biqa 0.3 saved give the scores and the faults that it gave.</summary>
public class Format3ModelTests
{
    [Theory]
    [InlineData("finished", false)]
    [InlineData("finished", true)]
    [InlineData("adapted", false)]
    [InlineData("adapted", true)]
    [InlineData("hyperiqa", false)]
    public void A_model_scores_as_pinned(string name, bool fast)
    {
        using var folder = new TempFolder();
        var path = name == "hyperiqa" ? SavedModel.Unpack(folder, name, 3) : Repository.Fixture($"format-3/{name}");
        using var model = QualityModel.Open(new() { Path = path, Fast = fast, Explain = true, Threads = 1 });
        var rows = File.ReadLines(Repository.Fixture("format-3/pinned.csv")).Select(line => line.Split(','))
            .Where(row => row[0] == name && bool.Parse(row[1]) == fast).ToList();

        Assert.Equal(5, rows.Count);
        Assert.All(rows, row =>
        {
            var image = row[2].Contains('/')
                ? Repository.Fixture($"format-1/runs/{row[2]}")
                : Repository.Sample(row[2]);
            var result = model.Assess(ImageSource.FromFile(image));
            Assert.Equal(double.Parse(row[3], CultureInfo.InvariantCulture), result.Score, 0.001);
            Assert.Equal(row[4], string.Join(' ', result.Faults.Select(FaultNames.Of)));
        });
    }
}
