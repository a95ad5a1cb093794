using HyperIqa.Cli.Tests.Predict;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Limit;

public sealed class LimitCopiesTests : QuickScoring
{
    [Fact]
    public void Near_copies_count_once_in_folders_and_in_tables_of_their_scores()
    {
        for (var copy = 0; copy < 4; copy++)
            Save($"keep/{copy}.png", Resampler.Resize(Part(0), 288 + (30 * copy), 192 + (20 * copy)));
        Save("keep/other.png", Part(5));
        Save("reject/a.png", Part(0));
        Run("predict keep --output keep.csv");

        Assert.All(["keep", "keep.csv"], side =>
        {
            var json = Run($"limit {side} reject --format json").Json();
            Assert.Equal((2, 1), ((int)json["keep"]!, (int)json["reject"]!));
        });
    }

    [Fact]
    public void Without_the_images_rows_of_one_long_score_count_once()
    {
        var copies = string.Concat(Enumerable.Range(0, 60).Select(copy => $"{copy}.jpg,keep,71.234567\n"));
        var table = Folder.Write("t.csv", $"path,label,score\n{copies}a.jpg,keep,70\nb.jpg,keep,70\nc.jpg,reject,5\n");

        var json = Biqa.Run("limit", "--dataset", table, "--format", "json").Json();

        Assert.Equal((3, null), ((int)json["keep"]!, json["limit"]));
    }
}
