using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>What a training begins with: a backbone, and with <c>start_from</c> the model that it came from.</summary>
/// <param name="Notice">The credit and licence that the new model carries.</param>
internal sealed record StartingPoint(BackboneWeights Backbone, string Notice, ModelFile? Model = null)
{
    /// <summary>
    /// In a HyperIQA recipe, builtin means the HyperIQA model, as it did when such recipes were saved.
    /// </summary>
    public static string Locate(string model) =>
        ShippedModels.IsName(model) ? ShippedModels.PathOf(ShippedModels.HyperIqa) : model;

    public static StartingPoint Load(HyperSettings settings, TrainingJob job)
    {
        if (settings.StartFrom is { } path)
        {
            var model = ModelReader.Read(Locate(path));
            return BackboneOf(RequireAdaptable(model)) with { Model = model };
        }
        if (ShippedModels.IsName(settings.Backbone.Source))
            return BackboneOf(ModelReader.Read(Locate(settings.Backbone.Source)));
        var backbone = settings.Backbone.Load(job);
        return new StartingPoint(new BackboneWeights(backbone.Layout, backbone.Tensors), backbone.Notice);
    }

    /// <summary>
    /// Copies the model's heads, if there is one. Its exemplars come first, and the rest weigh nothing yet.
    /// </summary>
    /// <param name="keepFaults">False where they are to be learnt anew.</param>
    public void LoadHeads(Parameters parameters, bool keepFaults)
    {
        if (Model is null)
            return;
        foreach (var name in HyperArchitecture.Of(Model).HeadShapes().Keys)
        {
            if (!keepFaults && name.StartsWith(KernelLayout.Faults.Prefix, StringComparison.Ordinal))
                continue;
            using var stored = Tensors.From(Model.Tensors[name]);
            using var part = parameters[name].narrow(0, 0, stored.size(0));
            part.copy_(stored);
        }
    }

    private static StartingPoint BackboneOf(ModelFile model) =>
        new(HyperArchitecture.Check(model).BackboneOf(model), model.Info.TrainedOn.Notice ?? model.Name);

    private static ModelFile RequireAdaptable(ModelFile model) =>
        model.Info.Method == HyperArchitecture.Method
        && model.Info.Preprocessing is { Sampling: Sampling.Windows, ShortSide: > 0 }
        && HyperArchitecture.Of(model) is { Pooling: Pooling.Moments, Standardised: true }
            ? model
            : throw new BiqaException(
                $"{model.Name}: only a HyperIQA model with moments pooling and windows sampling can be adapted. "
                + "Start from hyperiqa, or from a model of the offline or quick recipe.");
}
