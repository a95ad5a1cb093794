using HyperIqa.Core.Experiments;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Experiments;

public sealed class TrainingPlanTests : IDisposable
{
    private readonly TempFolder folder = new();

    public TrainingPlanTests()
    {
        TestJobs.UseOwnCache();
        FirstReleaseRuns.CopyTo(folder);
    }

    private RunFolder Run => new(folder["run"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_row_that_leaks_is_left_out_and_the_figures_say_so()
    {
        var result = Train(Load())[0][0];

        var trainedOn = ModelReader.Read(Run.Folder).Info.TrainedOn;
        Assert.Equal(24, trainedOn.Images);
        Assert.Equal(24 + 8, ImageFingerprints.Split(trainedOn.ImageHashes).Count());
        Assert.Contains("with a test image: images/8-40.jpg", Assert.Single(result.Warnings));
        Assert.Contains("images/8-40.jpg", File.ReadAllText(folder["run/figures.json"]));
        Assert.DoesNotContain("images/8-40.jpg", File.ReadAllText(folder["run/split.csv"]));
    }

    [Fact]
    public void A_finished_run_is_not_taken_for_one_with_other_test_rows_files_or_precision()
    {
        var dataset = Load();
        var first = Train(dataset)[0][0].All.Agreement;
        var corrected = dataset with { Images = [.. dataset.Images.SkipLast(1), dataset.Images[^1] with { Mos = 3 }] };

        Assert.Equivalent(first, Train(dataset)[0][0].All.Agreement);
        Assert.Contains("other rows", Refusal(() => Train(corrected)));
        Assert.Contains(
            "the precision fp32", Refusal(() => Train(dataset, TinyModel.Cpu with { Type = ScalarType.BFloat16 })));
        File.AppendAllText(dataset.Images[^1].Path, " ");
        Assert.Contains("other files", Refusal(() => Train(dataset)));
    }

    [Fact]
    public void A_set_that_the_recipe_names_may_not_hold_a_copy_of_a_test_image()
    {
        File.Copy(folder["images/9-5.jpg"], folder["copy.jpg"]);
        var leaky = folder.Write("leaky.csv", "path,mos,reference\ncopy.jpg,1,images/0.jpg\n");
        var clean = folder.Write("clean.csv", "path,mos,reference\nimages/0-5.jpg,1,images/0.jpg\n");

        Assert.Contains("images/9-5.jpg, which a split", Refusal(() => Train(Load(), null, $"error.dataset={leaky}")));
        Assert.False(Directory.Exists(Run.Folder));
        Assert.Single(Train(Load(), null, $"error.dataset={clean}")[0]);
    }

    [Fact]
    public void A_start_that_fails_leaves_no_folder()
    {
        var noBackbone = MethodTable.LoadRecipe("hyperiqa/finetune", [$"network.backbone={folder["absent.pth"]}"]);

        Assert.Contains(
            "no such backbone",
            Refusal(() => Plan(Load()).Run(noBackbone, Run, TinyModel.Cpu, new Listener(), default)));
        Assert.False(Directory.Exists(Run.Folder));
    }

    [Fact]
    public void A_holdout_keeps_groups_whole_and_is_for_tables_without_a_split()
    {
        var plain = Load(new() { SplitColumn = "none", KeepOutliers = true });

        var rows = Plan(plain, holdout: 0.3).Rows.Images;

        Assert.Equal([3, 3, 3, 3, 3, 3, 3], rows.CountBy(row => row.Reference!).Select(count => count.Value));
        Assert.Contains("a larger share", Refusal(() => Plan(plain, 0.1)));
        Assert.Contains("split of its own", Refusal(() => Plan(Load(), 0.3)));
        Assert.Contains("line 4: the score 400", Refusal(() => Plan(Load(new()))));
    }

    private static string Refusal(Action action) => Assert.Throws<BiqaException>(action).Message;

    private TrainingPlan Plan(Dataset dataset, double? holdout = null) => new(
        [dataset], holdout, seed: 0, Run.IsStarted ? Run.ReadRecord() : null, new(1, new Listener(), default));

    private Dataset Load(DatasetOptions? options = null) =>
        DatasetLoader.Load(folder["ratings.csv"], options ?? new() { KeepOutliers = true });

    private List<List<Result>> Train(Dataset dataset, Compute? compute = null, params string[] settings)
    {
        var recipe = MethodTable.LoadRecipe("deepbqa/quick", [.. FirstReleaseRuns.TinySettings, .. settings]);
        return Plan(dataset).Run(recipe, Run, compute ?? TinyModel.Cpu, new Listener(), default);
    }
}
