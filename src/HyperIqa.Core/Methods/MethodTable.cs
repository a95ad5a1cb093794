using HyperIqa.Core.Methods.DeepBqa;
using HyperIqa.Core.Methods.Hallucinated;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Methods.OpinionFree;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods;

internal static class MethodTable
{
    /// <summary>The first is the default.</summary>
    public static IReadOnlyList<IMethod> All { get; } =
    [
        new HyperMethod(),
        new OpinionFreeMethod(),
        new DeepBqaMethod(),
        new HallucinatedMethod(),
    ];

    public static string Names => string.Join(", ", All.Select(method => method.Name));

    public static IMethod? Find(string name) => All.FirstOrDefault(method => method.Name == name);

    public static IMethod Of(ModelFile model) => Find(model.Info.Method) ?? throw new BiqaException(
        $"{model.Name}: its method \"{model.Info.Method}\" is not one of {Names}. Upgrade biqa.");
}
