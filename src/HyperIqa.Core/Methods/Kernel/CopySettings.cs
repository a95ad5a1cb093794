using HyperIqa.Core.Recipes;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Inputs;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>The [copies] section of a recipe.</summary>
/// <param name="SoundFolder">Of sound pictures, or empty.</param>
/// <param name="LargeFolder">Of large photos, or empty.</param>
/// <param name="LeftOut">The places in <see cref="DamageFamily.All"/> of the families that are not learnt from.</param>
internal sealed record CopySettings(
    CopyPlan Plan, string SoundFolder, string LargeFolder, double GradedWeight, int[] LeftOut)
{
    private const int MaxCopies = 100_000;
    private const string LeftOutKey = "copies.without_families", ExtraKey = "copies.extra";

    public static CopySettings Read(Recipe recipe)
    {
        int Count(string kind) => recipe.Integer($"copies.{kind}", 0, MaxCopies);
        var names = DamageFamily.All.Select(family => family.Name).ToList();
        string[] Items(string key) =>
            recipe.Text(key).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        int Place(string key, string name) => names.IndexOf(name) is >= 0 and var place
            ? place
            : throw recipe.Wrong(key, $"Use some of {string.Join(", ", names)}, with commas between.");

        var leftOut = Items(LeftOutKey).Select(name => Place(LeftOutKey, name));
        var extra = Items(ExtraKey).SelectMany(item =>
            item.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var count, var name]
            && int.TryParse(count, out var copies) && copies is >= 0 and <= MaxCopies
                ? Enumerable.Repeat(DamageFamily.All[Place(ExtraKey, name)], copies)
                : throw recipe.Wrong(ExtraKey, "Write a count before each family, such as \"300 double-image\"."));
        return new CopySettings(
            new CopyPlan(
                Count("damaged"), Count("graded"), Count("unchanged"), Count("styled"), Count("sound"), Count("large"))
            {
                Extra = [.. extra],
            },
            recipe.Text("copies.sound_pictures"),
            recipe.Text("copies.large_photos"),
            recipe.Number("copies.graded_weight", 0.001, 1000),
            [.. leftOut]);
    }

    public string[] SoundPictures() => ImagesIn(SoundFolder, "sound_pictures");

    public string[] LargePhotos() => ImagesIn(LargeFolder, "large_photos");

    private static string[] ImagesIn(string folder, string key)
    {
        if (folder.Length == 0)
            return [];
        string[] found = Directory.Exists(folder)
            ? [.. new ImageFinder(_ => false).Find(folder).Select(image => image.Path).Order(StringComparer.Ordinal)]
            : [];
        return found.Length > 0
            ? found
            : throw new BiqaException($"{folder}: there are no images here. Mend copies.{key}.");
    }
}
