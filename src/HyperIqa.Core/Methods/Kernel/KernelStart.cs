using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Training;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>What a training begins with: an int8 transformer, and with <c>start_from</c> a whole model.</summary>
/// <param name="Notice">The credit and licence that the new model carries.</param>
internal sealed record KernelStart(KernelArchitecture Architecture, VitWeights Backbone, string Notice)
{
    /// <summary>The model to adapt, or null.</summary>
    public ModelFile? Adapted { get; private init; }

    public static KernelStart Load(KernelSettings settings, TrainingJob job)
    {
        if (settings.StartFrom is { } name)
        {
            var model = ReadModel(name);
            var architecture = KernelArchitecture.Check(model);
            return new(architecture, architecture.BackboneOf(model), model.Info.TrainedOn.Notice ?? model.Name)
            {
                Adapted = model,
            };
        }
        var backbone = QuantisedVitStore.Get(ReadWeights(settings), job.Progress, job.Cancel);
        return new(new KernelArchitecture(backbone.Layout, settings.Full, settings.Fast), backbone, SiglipFile.Notice);
    }

    /// <summary>Of the weights that the recipe names. It loads no libtorch.</summary>
    public static byte[] Hash(KernelSettings settings) =>
        settings.StartFrom is null ? ReadWeights(settings).Stored.Hash() : [];

    private static SiglipFile ReadWeights(KernelSettings settings) =>
        SiglipFile.Read(settings.Backbone, settings.Full.Blocks, settings.HeadChannels);

    private static ModelFile ReadModel(string name) =>
        ModelReader.Read(name) is { Info.Method: KernelArchitecture.Method } model
            ? model
            : throw new BiqaException(
                $"{name}: this is not a model of the kernel method, which the recipe is. Leave out --recipe.");
}
