using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Tests.Experiments;

public sealed class DataSplitTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void References_and_identical_files_stay_on_one_side_in_any_row_order()
    {
        // Rows 2k and 2k + 1 share a reference. Rows 4k + 1 and 4k + 2 share their bytes, which joins each four.
        var dataset = Rated.Dataset(60, (at, row) => row with
        {
            Path = folder.Write(row.Name, $"{(at % 4 == 2 ? at - 1 : at)}"),
            Reference = $"original {at / 2}",
        });
        var reversed = dataset with { Images = [.. dataset.Images.Reverse()] };

        for (var number = 1; number <= 10; number++)
        {
            var split = DataSplit.Draw(dataset, Groups(dataset), seed: 0, number);
            var other = DataSplit.Draw(reversed, Groups(reversed), seed: 0, number);

            Assert.Equal((48, 12), (split.Train.Count, split.Test.Count));
            Assert.All(split.Test.CountBy(row => (int)row.Mos / 4), four => Assert.Equal(4, four.Value));
            Assert.Equal(split.Train.Concat(split.Test), other.Train.Concat(other.Test));
        }
    }

    [Fact]
    public void The_official_split_trains_on_no_image_that_leaks_into_its_test()
    {
        var dataset = Rated.Dataset(12, (at, row) => row with
        {
            Subset = at < 5 ? Subset.Test : at == 5 ? Subset.Validation : Subset.Train,
            Group = at is 0 or 11 ? "twins" : null,
        });

        var split = DataSplit.Official(dataset, Groups(dataset));

        Assert.Equal([0, 1, 2, 3, 4], split.Test.Select(row => row.Mos));
        Assert.Equal([6, 7, 8, 9, 10], split.Train.Select(row => row.Mos).Order());
        Assert.Contains("with a test image: 11.jpg", split.Leak);
    }

    [Fact]
    public void A_split_that_could_give_no_figures_is_refused_before_training()
    {
        var (small, flat) = (Rated.Dataset(10), Rated.Dataset(30, (_, row) => row with { Mos = 3 }));

        Assert.Contains("would test on 2 images", Refusal(() => DataSplit.Draw(small, Groups(small), 0, 1)));
        Assert.Contains("have the same MOS", Refusal(() => DataSplit.Draw(flat, Groups(flat), 0, 1)));
        Assert.Contains("marks no image as test", Refusal(() => DataSplit.Official(small, Groups(small))));
    }

    [Fact]
    public void A_shared_run_takes_only_the_evaluation_that_it_was_started_with()
    {
        var (dataset, recipe) = (Rated.Dataset(30), MethodTable.LoadRecipe(Recipe.Quick));
        var changed = Rated.Dataset(30, (at, row) => at == 7 ? row with { Mos = 7.001 } : row);
        var moved = Rated.Dataset(30, (_, row) => row with { Path = $"elsewhere/{row.Name}" });
        folder.Write("run/logs/split-1.log", "");
        folder.Write("other/recipe.toml", "the user's own");
        void Join(Dataset rows, Recipe settings, int seed = 0, bool official = false, string run = "run") =>
            new SharedRun(folder[run]).Join(Protocol.Of(rows, Groups(rows), seed, official), settings, default);

        Join(dataset, recipe);
        Join(moved, recipe);

        Assert.Contains("the seed 0", Refusal(() => Join(dataset, recipe, seed: 1)));
        Assert.Contains("random splits", Refusal(() => Join(dataset, recipe, official: true)));
        Assert.Contains("other rows", Refusal(() => Join(changed, recipe)));
        Assert.Contains(
            "network.hyper = true",
            Refusal(() => Join(dataset, MethodTable.LoadRecipe(Recipe.Quick, ["network.hyper=false"]))));
        Assert.Contains("neither an evaluation nor empty", Refusal(() => Join(dataset, recipe, run: "other")));
        Assert.Equal("the user's own", File.ReadAllText(folder["other/recipe.toml"]));
    }

    private static Dictionary<string, string> Groups(Dataset dataset) =>
        Leaks.Groups(dataset, DatasetCheck.Run(dataset));

    private static string Refusal(Action action) => Assert.Throws<BiqaException>(action).Message;
}
