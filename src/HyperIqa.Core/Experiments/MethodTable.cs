using HyperIqa.Core.Methods.Brisque;
using HyperIqa.Core.Methods.DeepBqa;
using HyperIqa.Core.Methods.Hallucinated;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Methods.OpinionFree;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Experiments;

/// <summary>Every method. Each also has a folder of recipes under <c>configs/</c>, of the same name.</summary>
internal static class MethodTable
{
    public static IReadOnlyList<IMethod> All { get; } =
    [
        new HyperMethod(),
#if !SCORING_ONLY
        new Methods.Kernel.KernelMethod(),
#endif
        new OpinionFreeMethod(),
        new DeepBqaMethod(),
        new HallucinatedMethod(),
        new BrisqueMethod(),
    ];

    public static string Names => string.Join(", ", All.Select(method => method.Name));

    public static IMethod? Find(string name) => All.FirstOrDefault(method => method.Name == name);

    /// <summary>Reads a recipe and checks every value. It needs no libtorch.</summary>
    /// <param name="overrides">Each is KEY=VALUE.</param>
    public static Recipe LoadRecipe(string nameOrFile, IEnumerable<string>? overrides = null)
    {
        var recipe = Recipe.Load(nameOrFile, overrides);
        Of(recipe).Check(recipe);
        return recipe;
    }

    /// <summary>The scoring-only tool has the kernel method's recipes, but not its training.</summary>
    public static IMethod Of(Recipe recipe) => Find(recipe.MethodName) ?? throw Libtorch.NotInstalled();

    public static IMethod Of(ModelFile model) => Find(model.Info.Method) ?? throw new BiqaException(
        $"{model.Name}: its method \"{model.Info.Method}\" is not one of {Names}. Upgrade biqa.");
}
