using HyperIqa.Core.Experiments;

namespace HyperIqa.Core.Tests.Experiments;

public class RecipeChoiceTests
{
    [Theory]
    [InlineData("kernel/quick", false, null)]
    [InlineData("paper", true, null)]
    [InlineData("kernel/quick", true, "builtin")]
    public void Without_a_name_the_recipe_follows_from_the_device_and_the_starting_model(
        string expected, bool hasGpu, string? startFrom)
    {
        var recipe = new RecipeChoice(Name: null, [], startFrom).Load(saved: null, hasGpu, _ => { });

        Assert.Equal(new RecipeChoice(expected, [], startFrom).Load(null, hasGpu, _ => { }).ToToml(), recipe.ToToml());
    }

    [Fact]
    public void A_folder_that_was_started_keeps_its_recipe()
    {
        var saved = Repository.Fixture("format-3/stopped/recipe.toml");

        var recipe = new RecipeChoice(Name: null, []).Load(saved, hasGpu: false, _ => { });

        Assert.Equal(File.ReadAllText(saved), recipe.ToToml());
    }
}
