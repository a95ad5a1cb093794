using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Training;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>What a training begins with: an int8 transformer, and whatever else it takes from a trained model.</summary>
/// <param name="Notice">The credit and licence that the new model carries.</param>
internal sealed record KernelStart(KernelArchitecture Architecture, VitWeights Backbone, string Notice)
{
    /// <summary>The model to adapt, or null.</summary>
    public ModelFile? Adapted { get; private init; }

    /// <summary>The model whose faults the new one takes over, or null.</summary>
    public ModelFile? FaultSource { get; private init; }

    public static KernelStart Load(KernelSettings settings, TrainingJob job)
    {
        var start = settings.StartFrom is { } name ? FromModel(ReadModel(name), settings)
            : settings.Backbone == ShippedModels.Builtin ? FromBuiltin(settings, job)
            : FromFile(settings, job);
        if (!settings.LearnsFaults && start.FaultSource is null)
            job.Progress.Note("This model will know no faults, so it may give a ruined picture a good score.");
        return start with
        {
            Architecture = start.Architecture with { KnowsFaults = settings.LearnsFaults || start.FaultSource is not null },
        };
    }

    /// <summary>Of the weights that the recipe names. It loads no libtorch.</summary>
    public static byte[] Hash(KernelSettings settings) =>
        settings.StartFrom is not null ? []
        : settings.Backbone == ShippedModels.Builtin ? BackboneOf(ModelReader.ReadBuiltin(), settings).Hash()
        : ReadWeights(settings).Stored.Hash();

    private static KernelStart FromFile(KernelSettings settings, TrainingJob job)
    {
        var backbone = QuantisedVitStore.Get(ReadWeights(settings), job.Progress, job.Cancel);
        return new(new KernelArchitecture(backbone.Layout, settings.Full, settings.Fast), backbone, SiglipFile.Notice);
    }

    private static KernelStart FromModel(ModelFile model, KernelSettings settings)
    {
        var architecture = KernelArchitecture.Check(model);
        return new(architecture, architecture.BackboneOf(model), model.Info.TrainedOn.Notice ?? model.Name)
        {
            Adapted = model,
            FaultSource = architecture.KnowsFaults && settings.Faults.Inherit && !settings.LearnsFaults ? model : null,
        };
    }

    private static KernelStart FromBuiltin(KernelSettings settings, TrainingJob job)
    {
        var builtin = ModelReader.ReadBuiltin();
        var backbone = BackboneOf(builtin, settings);
        var architecture = new KernelArchitecture(backbone.Layout, settings.Full, settings.Fast);
        var start = new KernelStart(architecture, backbone, SiglipFile.Notice);
        if (!settings.Faults.Inherit || settings.LearnsFaults)
            return start;

        var seen = ImageFingerprints.Split(builtin.Info.TrainedOn.ImageHashes).ToHashSet();
        var obstacle = architecture.Forms.Except(KernelArchitecture.Of(builtin).Forms).Any()
            ? "were learnt for other tokens and blocks"
            : job.HeldOut.SelectMany(row => row.Files()).Any(path => seen.Contains(ImageFingerprints.Of(job.Hashes.Of(path))))
                ? "were learnt from images that this run is tested on"
                : null;
        if (obstacle is null)
            return start with { FaultSource = builtin };
        job.Progress.Note($"The built-in model's faults {obstacle}, so they are left out.");
        return start;
    }

    private static VitWeights BackboneOf(ModelFile builtin, KernelSettings settings)
    {
        var whole = KernelArchitecture.Check(builtin).BackboneOf(builtin);
        return settings.Full.Blocks <= whole.Layout.Blocks
            ? whole.Cut(settings.Full.Blocks)
            : throw new BiqaException(
                $"the built-in backbone has {whole.Layout.Blocks} blocks. Lower network.blocks, or set "
                + "network.backbone to the path of SigLIP 2's weights.");
    }

    private static SiglipFile ReadWeights(KernelSettings settings) =>
        SiglipFile.Read(settings.Backbone, settings.Full.Blocks, settings.HeadChannels);

    private static ModelFile ReadModel(string name) =>
        ModelReader.Read(name) is { Info.Method: KernelArchitecture.Method } model
            ? model
            : throw new BiqaException(
                $"{name}: this is not a model of the kernel method, which the recipe is. Leave out --recipe.");
}
