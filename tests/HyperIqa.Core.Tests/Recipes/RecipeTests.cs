using System.Text;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;

namespace HyperIqa.Core.Tests.Recipes;

public sealed class RecipeTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_setting_of_another_method_points_to_that_method() => Assert.Contains(
        "deepbqa/quick",
        Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe("quick", ["network.reliability=false"])).Message);

    [Fact]
    public void Every_file_in_configs_is_built_in_and_reads_back_from_a_run()
    {
        var files = Directory.GetFiles(Path.Combine(Repository.Root, "configs"), "*.toml", SearchOption.AllDirectories);

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            var method = Path.GetFileName(Path.GetDirectoryName(file));
            var text = MethodTable.LoadRecipe($"{method}/{Path.GetFileNameWithoutExtension(file)}").ToToml();
            Assert.Equal(text, MethodTable.LoadRecipe(file).ToToml());
            Assert.Equal(text, MethodTable.LoadRecipe(folder.Write("saved.toml", text)).ToToml());
        });
    }

    [Fact]
    public void Each_method_has_recipes_and_its_paper_recipe_holds_every_setting()
    {
        static IEnumerable<string> Keys(string recipe, string method) =>
            BuiltinRecipes.Find(recipe, method)!.Select(setting => setting.Key).Order();

        Assert.Equal(MethodTable.All.Select(method => method.Name).Order(), BuiltinRecipes.Methods.Order());

        // A fit in closed form has no slower schedule from a paper.
        Assert.All(
            BuiltinRecipes.Methods.Except(["kernel", "brisque"]),
            method => Assert.Equal(Keys("quick", method), Keys("paper", method)));
    }

    [Fact]
    public void The_paper_recipe_is_section_3_5()
    {
        var settings = HyperSettings.Read(MethodTable.LoadRecipe("paper"));

        var optimisation = new Optimisation(
            OptimiserKind.Adam, WeightDecay: 5e-4, Clip: 0, Warmup: 0, DecayEvery: 5, Averaging: 0);
        var stage = settings.Crops.Stage;
        Assert.Equal(
            (96, new QualityLoss(ErrorMeasure.L1, 0), optimisation, 2e-4, 2e-4),
            (stage.Batch, stage.Loss, stage.Optimisation, stage.DistortionRate, stage.HyperRate));
        Assert.Equal(
            new CropSettings(stage, Epochs: 15, PatchesPerImage: 25, 2e-5, Frozen: 0, LearnBatchNorm: true),
            settings.Crops);
        Assert.Equal(
            (Pooling.Grid, HeadStart.Xavier, 25, false),
            (settings.Pooling, settings.Start, settings.TestPatches, settings.TrainsOnWindows));
    }

    [Fact]
    public void A_file_changes_its_base_and_set_changes_the_file()
    {
        var path = folder.Write("mine.toml", "base = \"paper\"\n[crops]\nepochs = 3\nbatch = 8\nclip = 2\n");

        var recipe = MethodTable.LoadRecipe(path, ["crops.batch=4", @"network.backbone=C:\my ""own"" = é.pth"]);

        var settings = HyperSettings.Read(MethodTable.LoadRecipe(folder.Write("saved.toml", recipe.ToToml())));
        Assert.Equal((3, 4, 25), (settings.Crops.Epochs, settings.Crops.Stage.Batch, settings.Crops.PatchesPerImage));
        Assert.Equal((2, @"C:\my ""own"" = é.pth"), (settings.Crops.Stage.Optimisation.Clip, settings.Backbone.Source));
    }

    [Theory]
    [InlineData("[crops]\nepocs = 3", "Did you mean crops.epochs?")]
    [InlineData("backbone = \"resnet18\"", "Did you mean network.backbone?")]
    [InlineData("[window]\nsteps = 3", "Did you mean windows.steps?")]
    [InlineData("[crops]\nepochs = 2.5", "crops.epochs is 2.5. Use a whole number")]
    [InlineData("[crops]\nbatch = 0", "crops.batch is 0. Use a whole number from 1 to")]
    [InlineData("[crops]\nclip = nan", "Use a number from 0 up")]
    [InlineData("[crops]\nloss = \"huber\"", "Use one of mse, l1")]
    [InlineData("[windows]\nsteps = 0", "nothing would be trained")]
    [InlineData("\n\n[crops]\nloss = mse", "line 4")]
    [InlineData("[crops]\nepochs = 1\nepochs = 2", "line 3")]
    [InlineData("method = \"niqe\"", "Use one of hyperiqa")]
    [InlineData("format = 2", "Upgrade biqa")]
    [InlineData("", "sets nothing")]
    public void A_fault_is_named_with_its_file(string text, string expected)
    {
        var path = folder.Write("mine.toml", text);

        var message = Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe(path)).Message;

        Assert.StartsWith(path, message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("crops.epoch=3", "Did you mean crops.epochs?")]
    [InlineData("crops.epochs", "not KEY=VALUE")]
    [InlineData("network.hyper=no", "Use true or false")]
    [InlineData("windows.hyper_rate=0,1", "Use a number")]
    public void A_fault_in_set_is_named(string setting, string expected) =>
        Assert.Contains(
            expected, Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe("quick", [setting])).Message);

    [Fact]
    public void A_damaged_recipe_loads_or_gets_a_clear_error()
    {
        var whole = Encoding.UTF8.GetBytes(MethodTable.LoadRecipe("paper").ToToml());
        var symbols = "[]{}=\"'.,#\\\n\0-e9\u00ff"u8.ToArray();
        var errors = Enumerable.Range(0, 300).Select(trial =>
        {
            var random = SeededRandom.For(0, "recipe", trial);
            var bytes = whole[..(trial % 5 == 0 ? 1 + random.Next(whole.Length) : whole.Length)];
            for (var edits = 1 + random.Next(3); edits > 0; edits--)
                bytes[random.Next(bytes.Length)] = symbols[random.Next(symbols.Length)];
            File.WriteAllBytes(folder["damaged.toml"], bytes);
            return Record.Exception(() => MethodTable.LoadRecipe(folder["damaged.toml"]));
        }).OfType<Exception>().ToList();

        Assert.InRange(errors.Count, 200, 300);
        Assert.All(errors, error => Assert.Contains("damaged.toml", Assert.IsType<BiqaException>(error).Message));
    }

    [Fact]
    public void Deep_nesting_is_an_error_and_no_crash() => Assert.All(
        ["a = " + new string('[', 30_000), "[" + string.Concat(Enumerable.Repeat("a.", 30_000)) + "a]\nb = 1"],
        text => Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe(folder.Write("deep.toml", text))));
}
