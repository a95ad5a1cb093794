namespace HyperIqa.Core.Recipes;

/// <summary>
/// Brings a recipe file of an earlier release up to date, as it is read. HyperIQA's recipes could add regressions and
/// faults, quantise the backbone and adapt a model. The kernel method does all of that now, and its own recipes had
/// one view, drawn pictures, and a built-in backbone of nine blocks.
/// </summary>
internal static class RecipeMigration
{
    /// <summary>The next step for a user who names a recipe or a key that was removed.</summary>
    public const string Replacement =
        $"Use the recipe {Recipe.Kernel}, which downloads nothing and knows faults. Add --start-from builtin to adapt "
        + "the built-in model, or use kernel/builtin to learn new faults.";

    private const long BuiltinBlocks = 7;

    public static bool IsRemovedRecipe(string name) =>
        name.Replace("hyperiqa/", "") is "offline" or "adapt" or "faults" or "builtin";

    /// <summary>Whether HyperIQA's recipes once had this key.</summary>
    public static bool IsRemovedKey(string key) => key.Split('.') is ["exemplars", _] or ["start_from"]
        or ["network", "int8"] or ["faults", "copies" or "looks" or "penalty" or "spread" or "axes"];

    /// <returns>The settings as this release has them, and a warning if that changes what they train.</returns>
    public static (List<Setting> Settings, string? Warning) Upgrade(List<Setting> stored)
    {
        if (stored.Exists(setting => setting is { Key: "method", Value: "kernel" }
            or { Key: "base", Value: "kernel/quick" or "kernel/builtin" }))
        {
            return UpgradeKernel(stored);
        }
        if (stored.Exists(setting => setting is { Key: "method", Value: not BuiltinRecipes.DefaultMethod }))
            return (stored, null);
        if (stored.Find(NeedsKernelMethod) is not { } cause)
            return (stored.FindAll(setting => !IsRemovedKey(setting.Key)), null);

        var start = stored.Find(setting => setting.Key == "start_from")?.Value
            ?? (stored.Exists(AdaptsByDefault) ? "builtin" : "");
        List<Setting> settings =
        [
            new("method", "kernel", cause.Origin),
            new("start_from", start is "hyperiqa" ? "builtin" : start, cause.Origin),
            .. stored.Where(setting => setting.Key is "format" or "dataset"),
        ];
        var warning = $"{cause.Origin}: HyperIQA is no longer trained with {cause.Key} = "
            + $"{RecipeText.Format(cause.Value)}, so this recipe is read as {Recipe.Kernel}. Its models still score.";
        return (settings, warning);
    }

    private static (List<Setting> Settings, string? Warning) UpgradeKernel(List<Setting> stored)
    {
        var drawn = stored.Find(setting => setting.Key == "copies.drawn");

        // These ends of the penalty were for a damage that ran from 0 to 2.
        var settings = stored.FindAll(setting => setting != drawn && (setting.Key, setting.Value) is not
            (("faults.start", 0.57) or ("faults.end", 0.77)
                or ("faults.fast_start", 0.66) or ("faults.fast_end", 0.9)));
        if (stored.Find(setting => setting is { Key: "network.blocks", Value: > BuiltinBlocks }) is { } deep
            && !stored.Exists(setting => setting is { Key: "network.backbone", Value: not "builtin" }))
        {
            settings.RemoveAll(setting => (setting.Key, setting.Value) is ("network.tokens", 320L)
                or ("fast.tokens", 192L) or ("network.blocks" or "fast.blocks", > BuiltinBlocks));
            return (settings, $"{deep.Origin}: the built-in backbone has {BuiltinBlocks} blocks, so this recipe takes "
                + "those and two views, in place of network.blocks = " + RecipeText.Format(deep.Value) + ".");
        }
        if (drawn is null)
            return (stored, null);
        settings.InsertRange(0, [new("network.tile_side", 0L, drawn.Origin), new("fast.tile_side", 0L, drawn.Origin)]);
        return (settings, drawn.Value is 0L
            ? null
            : $"{drawn.Origin}: biqa no longer draws pictures, so copies.drawn is left out. Put real ones in "
                + "copies.sound_pictures.");
    }

    private static bool AdaptsByDefault(Setting setting) =>
        setting is { Key: "base", Value: "adapt" or "faults" or "hyperiqa/adapt" or "hyperiqa/faults" };

    private static bool NeedsKernelMethod(Setting setting) => (setting.Key, setting.Value) switch
    {
        ("base", string name) => IsRemovedRecipe(name),
        ("start_from", not "") or ("network.int8", true) or ("network.backbone", "builtin" or "hyperiqa") => true,
        ("exemplars.penalty", not (0L or 0.0)) => true,
        _ => false,
    };
}
