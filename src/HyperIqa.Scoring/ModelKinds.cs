using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Brisque;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.Methods.Niqe;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring;

/// <summary>The kinds of model that score without libtorch. HyperIqa.Core has the others.</summary>
internal static class ModelKinds
{
    private static readonly Dictionary<string, IModelKind> ByMethod = new()
    {
        [HyperArchitecture.Method] = new HyperKind(),
        [KernelArchitecture.Method] = new KernelKind(),
        [NiqeKind.Method] = new NiqeKind(),
        [BrisqueKind.Method] = new BrisqueKind(),
    };

    /// <summary>Throws unless this program can run the model's method.</summary>
    public static IModelKind Of(ModelFile model) => ByMethod.GetValueOrDefault(model.Info.Method)
        ?? Engines.RequireTorch($"{model.Name}: its method, {model.Info.Method},").KindOf(model);

    /// <summary>As <see cref="Of"/>, and throws unless the model is sound.</summary>
    /// <param name="fast">Whether it must have a fast form.</param>
    public static IModelKind Check(ModelFile model, bool fast = false)
    {
        var kind = Of(model);
        kind.Check(model);
        return !fast || kind.Describe(model).HasFastForm
            ? kind
            : throw new BiqaException(
                $"{model.Name}: this model has no fast form. Leave out --fast, or use a kernel model that has one.");
    }
}
