using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring;

/// <summary>The kinds of model that score without libtorch. HyperIqa.Core has the others.</summary>
internal static class ModelKinds
{
    private static readonly Dictionary<string, IModelKind> ByMethod = new()
    {
        [HyperArchitecture.Method] = new HyperKind(),
    };

    /// <summary>Throws unless this program can run the model's method.</summary>
    public static IModelKind Of(ModelFile model) => ByMethod.GetValueOrDefault(model.Info.Method)
        ?? Engines.RequireTorch($"{model.Name}: its method, {model.Info.Method},").KindOf(model);

    /// <summary>As <see cref="Of"/>, and throws unless the model is sound.</summary>
    public static IModelKind Check(ModelFile model)
    {
        var kind = Of(model);
        kind.Check(model);
        return kind;
    }
}
