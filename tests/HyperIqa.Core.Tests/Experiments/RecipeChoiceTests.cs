using HyperIqa.Core.Experiments;

namespace HyperIqa.Core.Tests.Experiments;

public class RecipeChoiceTests
{
    [Theory]
    [InlineData("kernel/quick", false, null)]
    [InlineData("paper", true, null)]
    [InlineData("kernel/quick", false, null, "dataset=livec")]
    [InlineData("kernel/quick", false, null, "network.backbone=siglip.safetensors", "network.tokens=400")]
    [InlineData("offline", false, null, "exemplars.penalty=0.1")]
    [InlineData("offline", false, null, "network.backbone=resnet18")]
    [InlineData("quick", false, null, "crops.epochs=5")]
    [InlineData("kernel/quick", false, "builtin")]
    [InlineData("kernel/quick", true, "builtin")]
    [InlineData("adapt", false, "hyperiqa")]
    [InlineData("adapt", false, "builtin", "exemplars.penalty=0.1")]
    public void Without_a_name_the_recipe_follows_from_the_device_the_settings_and_the_starting_model(
        string expected, bool hasGpu, string? startFrom, params string[] settings)
    {
        List<string> notes = [];

        var recipe = new RecipeChoice(Name: null, settings, startFrom).Load(saved: null, hasGpu, notes.Add);

        var named = new RecipeChoice(expected, settings, startFrom).Load(saved: null, hasGpu, _ => { });
        Assert.Equal(named.ToToml(), recipe.ToToml());
        Assert.Matches($"^The method is {recipe.MethodName}\\. For .* pass --recipe ", notes[^1]);
    }

    [Fact]
    public void A_folder_that_was_started_keeps_its_recipe()
    {
        var saved = Repository.Fixture("format-2/run/recipe.toml");

        var recipe = new RecipeChoice(Name: null, []).Load(saved, hasGpu: false, _ => { });

        Assert.Equal(("hyperiqa", 24), (recipe.MethodName, recipe.Integer("faults.copies", 0, 100)));
    }
}
