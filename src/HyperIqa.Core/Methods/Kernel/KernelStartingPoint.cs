using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Training;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>
/// What a training begins with: an int8 transformer, and whatever else it takes from a trained model.
/// </summary>
/// <param name="Notice">The credit and licence that the new model carries.</param>
internal sealed record KernelStartingPoint(KernelArchitecture Architecture, VitWeights Backbone, string Notice)
{
    /// <summary>The model to adapt, or null.</summary>
    public ModelFile? Adapted { get; private init; }

    /// <summary>The model whose faults the new one takes over, or null.</summary>
    public ModelFile? FaultSource { get; private init; }

    public static KernelStartingPoint Load(KernelSettings settings, TrainingJob job)
    {
        var start = settings.StartFrom is { } name ? FromModel(ReadModel(name), settings)
            : settings.Backbone == ShippedModels.Builtin ? OnBackboneOf(ModelReader.ReadBuiltin(), settings, job)
            : FromFile(settings, job);
        if (!start.Architecture.KnowsFaults)
            job.Progress.Note("This model will know no faults, so it may give a ruined picture a good score.");
        return start;
    }

    /// <summary>With the built-in model's faults too, where they fit and would flatter no test.</summary>
    public static KernelStartingPoint OnBackboneOf(ModelFile builtin, KernelSettings settings, TrainingJob job)
    {
        var start = On(BackboneOf(builtin, settings), settings);
        if (!settings.Faults.Inherit || settings.LearnsFaults || !KernelArchitecture.Of(builtin).KnowsFaults)
            return start;

        var seen = ImageFingerprints.Split(builtin.Info.TrainedOn.ImageHashes).ToHashSet();
        var tested = job.HeldOut.SelectMany(row => row.Files()).Select(job.Hashes.Of).Select(ImageFingerprints.Of);
        var obstacle =
            start.Architecture.Forms.Except(KernelArchitecture.Of(builtin).Forms).Any() ? "for other tokens and blocks"
            : tested.Any(seen.Contains) ? "from images that this run is tested on"
            : null;
        if (obstacle is null)
            return start with { Architecture = start.Architecture with { KnowsFaults = true }, FaultSource = builtin };
        job.Progress.Note($"The built-in model's faults were learnt {obstacle}, so they are left out.");
        return start;
    }

    /// <summary>Of the weights that the recipe names. It loads no libtorch.</summary>
    public static byte[] Hash(KernelSettings settings) =>
        settings.StartFrom is not null ? []
        : settings.Backbone == ShippedModels.Builtin ? BackboneOf(ModelReader.ReadBuiltin(), settings).Hash()
        : ReadWeights(settings).Stored.Hash();

    private static KernelStartingPoint FromFile(KernelSettings settings, TrainingJob job)
    {
        var backbone = QuantisedVitStore.Get(ReadWeights(settings), job.Progress, job.Cancel);
        return On(backbone, settings);
    }

    private static KernelStartingPoint On(VitWeights backbone, KernelSettings settings) =>
        new(new(backbone.Layout, settings.Full, settings.Fast, settings.LearnsFaults), backbone, SiglipFile.Notice);

    private static KernelStartingPoint FromModel(ModelFile model, KernelSettings settings)
    {
        var architecture = KernelArchitecture.Check(model);
        var inherits = architecture.KnowsFaults && settings.Faults.Inherit && !settings.LearnsFaults;
        return new(
            architecture with { KnowsFaults = inherits || settings.LearnsFaults },
            architecture.BackboneOf(model),
            model.Info.TrainedOn.Notice ?? model.Name)
        {
            Adapted = model,
            FaultSource = inherits ? model : null,
        };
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
                $"{name}: only a model of the kernel method can be adapted. Pass --start-from builtin, or a model of "
                + "the recipe kernel/quick.");
}
