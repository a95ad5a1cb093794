using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Eval;

/// <summary>Twenty pictures, each with a resized copy that has the same rating.</summary>
public sealed class NearCopySplitTests : IDisposable
{
    private readonly TempFolder folder = new();

    public NearCopySplitTests()
    {
        Rated.Photos(folder, 20);
        for (var at = 0; at < 20; at++)
        {
            var copy = Resampler.Shrink(ImageReader.Read(folder[$"{at}.jpg"]), 200);
            File.WriteAllBytes(folder[$"{at + 20}.jpg"], ImageWriter.Jpeg(copy));
        }
        folder.Write("ratings.csv", Rated.Table("path,dmos", 40, at => $"{at}.jpg,{20 + (at * 7 % 20)}"));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_data_set_lists_them_and_drops_none()
    {
        var summary = Run("dataset", "ratings.csv").Json();

        Assert.Equal((40, 20), ((int)summary["count"]!, (int)summary["near_copy_images"]!));
        Assert.Equal("""["0.jpg","20.jpg"]""", summary["near_copies"]![0]!.ToJsonString());
    }

    [Fact]
    public void A_holdout_keeps_them_on_one_side_and_its_split_reads_back_with_its_groups_and_direction()
    {
        var trained = Train("ratings.csv", "--holdout", "0.3").Json();

        var again = Run("eval", "--predictions", "run/predictions.csv", "--lower-score-is-better", "--dataset",
            "run/split.csv", "--subset", "test").Json();

        Assert.Equal([2, 2, 2, 2, 2, 2], TestedPictures().CountBy(picture => picture).Select(count => count.Value));
        Assert.All(["srcc", "srcc_low", "srcc_high"], key => Assert.Equal((double)trained[key]!, (double)again[key]!));
    }

    [Fact]
    public void A_run_that_may_part_them_keeps_its_split_and_its_model_is_known_to_be_flattered()
    {
        var first = Train("ratings.csv", "--holdout", "0.3", "--ignore-near-copies");

        var resumed = Train("ratings.csv", "--resume");
        var tested = Run(
            "eval", "--model", "run", "--dataset", "run/split.csv", "--data-root", ".", "--subset", "test");

        var parted = TestedPictures().CountBy(picture => picture).Count(count => count.Value == 1);
        Assert.InRange(parted, 1, 12);
        Assert.Equal(first.Json().ToJsonString(), resumed.Json().ToJsonString());
        Assert.Contains($"was trained on {parted} of these 12 images", tested.Errors);
    }

    [Fact]
    public void A_tables_own_split_loses_the_training_copies_of_its_test_images()
    {
        folder.Write(
            "own.csv", Rated.Table("path,mos,split", 40, at => $"{at}.jpg,{20 + at},{(at < 6 ? "test" : "train")}"));

        var outcome = Train("own.csv");

        Assert.Equal(6, (int)outcome.Json()["count"]!);
        Assert.Contains("Training on 28 images", outcome.Errors);
    }

    private IEnumerable<int> TestedPictures() => File.ReadLines(folder["run/predictions.csv"]).Skip(1)
        .Select(line => Convert.ToInt32(line.Split('.')[0], 10) % 20);

    private Outcome Train(string table, params string[] more) =>
        Run(["train", "--dataset", table, "--recipe", "brisque/quick", "--out", "run", "--threads", "1", .. more]);

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command([.. arguments, "--format", "json"]);
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_CACHE"] = folder["cache"];
        return Biqa.Run(command);
    }
}
