using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods.Kernel;

namespace HyperIqa.Core.Tests.Recipes;

public sealed class RecipeMigrationTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("base = \"offline\"", "")]
    [InlineData("base = \"hyperiqa/builtin\"\n[windows]\nsteps = 5", "")]
    [InlineData("method = \"hyperiqa\"\nbase = \"adapt\"", "builtin")]
    [InlineData("base = \"faults\"\nstart_from = \"runs/mine\"", "runs/mine")]
    [InlineData("start_from = \"hyperiqa\"\n[exemplars]\npenalty = 1", "builtin")]
    [InlineData("[exemplars]\npenalty = 0.05\n[faults]\ncopies = 9", "")]
    [InlineData("[network]\nint8 = true", "")]
    [InlineData("[network]\nbackbone = \"builtin\"", "")]
    public void A_recipe_that_HyperIQA_no_longer_trains_becomes_a_kernel_recipe_and_says_so(string text, string start)
    {
        var path = folder.Write("old.toml", $"dataset = \"livec\"\n{text}");
        List<string> notes = [];

        var recipe = new RecipeChoice(path, []).Load(saved: null, hasGpu: false, notes.Add);

        Assert.Equal(Recipe.Load(Recipe.Kernel, ["dataset=livec", $"start_from={start}"]).ToToml(), recipe.ToToml());
        Assert.StartsWith($"warning: {path}: ", notes[0]);
    }

    [Fact]
    public void Removed_keys_that_were_turned_off_are_dropped_in_silence()
    {
        var path = folder.Write(
            "old.toml",
            "base = \"paper\"\nstart_from = \"\"\nnetwork.int8 = false\nexemplars.penalty = 0.0\nfaults.copies = 0");

        var recipe = MethodTable.LoadRecipe(path);

        Assert.Equal((Recipe.Load(Recipe.Paper).ToToml(), null), (recipe.ToToml(), recipe.MigrationWarning));
    }

    [Fact]
    public void A_kernel_recipe_of_format_3_keeps_its_settings_and_its_one_view()
    {
        var recipe = MethodTable.LoadRecipe(Repository.Fixture("format-3/copies.toml"));

        Assert.Null(recipe.FirstDifference(Recipe.Load(Repository.Fixture("format-3/finished/recipe.toml"))));
        Assert.Equal((40, 32), (recipe.Integer("copies.damaged", 0, 99), recipe.Integer("faults.centres", 0, 99)));
        Assert.Equal(0, recipe.Integer("network.tile_side", 0, 99));
        Assert.Contains("copies.drawn is left out", recipe.MigrationWarning);
    }

    [Theory]
    [InlineData("")]
    [InlineData("builtin")]
    public void A_recipe_that_asks_the_built_in_backbone_for_nine_blocks_gets_today_s_network(string start)
    {
        var path = folder.Write(
            "old.toml",
            $"method = \"kernel\"\nstart_from = \"{start}\"\n[network]\nbackbone = \"builtin\"\ntokens = 320\n"
            + "blocks = 9\n[fast]\ntokens = 192\nblocks = 6\n[copies]\ndrawn = 0");

        var recipe = MethodTable.LoadRecipe(path);

        Assert.Equal(Recipe.Load(Recipe.Kernel, [$"start_from={start}"]).ToToml(), recipe.ToToml());
        Assert.Contains("network.blocks = 9", recipe.MigrationWarning);
        Assert.Equal(
            KernelArchitecture.Of(ModelReader.ReadBuiltin()).Full.Blocks, recipe.Integer("network.blocks", 0, 99));
    }

    [Theory]
    [InlineData("kernel/quick", "offline")]
    [InlineData("--start-from builtin", "hyperiqa/adapt")]
    [InlineData("kernel/builtin", "quick", "faults.copies=9")]
    [InlineData("was removed", "kernel/quick", "exemplars.penalty=0.1")]
    [InlineData("kernel/quick", "quick", "start_from=hyperiqa")]
    [InlineData("hyperiqa/quick", "kernel/quick", "crops.epochs=5")]
    [InlineData("--recipe quick", "kernel/quick", "network.backbone=resnet18")]
    public void A_removed_recipe_or_key_names_what_to_use(string advice, string recipe, params string[] settings) =>
        Assert.Contains(advice, Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe(recipe, settings)).Message);
}
