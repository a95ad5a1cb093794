using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>The three networks in training: their first weights, and the model that two of them become.</summary>
internal sealed class HallucinatedTraining : ITraining
{
    private readonly TrainingJob job;
    private readonly HallucinatedSettings settings;
    private readonly HallucinatedArchitecture architecture;
    private readonly TrainingSets sets;
    private readonly LossNetwork? lossNetwork;
    private readonly HallucinatedStages stages;
    private readonly string notice;

    public HallucinatedTraining(TrainingJob job)
    {
        (this.job, settings) = (job, new HallucinatedSettings(job.Recipe));
        var backbone = settings.Backbone.Load(job);
        (architecture, notice) = (settings.Architecture(backbone.Layout), backbone.Notice);
        lossNetwork = settings.HasLossNetwork ? new LossNetwork(job) : null;
        sets = new TrainingSets(job, settings);
        Parameters = new Parameters(job.Compute.Device);
        StartRegressor(backbone);
        Layers.Initialise(Parameters, architecture.GeneratorShapes(), job.Seed, Generator.FirstGain);
        Parameters.Load(BorrowedGenerator(job.Recipe, settings));
        if (settings.HasDiscriminator)
            Layers.Initialise(Parameters, Discriminator.Shapes(settings.Discriminator.Width), job.Seed);
        stages = new HallucinatedStages(job, settings, architecture, Parameters, sets, lossNetwork);
    }

    public Parameters Parameters { get; }

    /// <summary>The plug-and-play generator of §3.5. Empty unless the recipe names a model to take one from.</summary>
    public static Dictionary<string, StoredTensor> BorrowedGenerator(Recipe recipe, HallucinatedSettings settings)
    {
        const string key = HallucinatedSettings.ModelKey;
        var own = settings.Architecture(ResNetLayout.ResNet18);
        if (settings.GeneratorModel.Length == 0 || !own.HasGenerator)
            return [];
        var model = ModelReader.Read(settings.GeneratorModel);
        var other = model.Info.Method == HallucinatedMethod.Id ? HallucinatedArchitecture.Of(model) : null;
        if (other is not { HasGenerator: true })
            throw recipe.Wrong(key, $"That model has no generator. Name one of the method {HallucinatedMethod.Id}.");
        return (other.Width, other.Stacks) == (own.Width, own.Stacks)
            ? model.TensorsOf(own.GeneratorShapes())
            : throw recipe.Wrong(
                key,
                $"Its generator is of another size. Set network.generator_width to {other.Width} and network.stacks "
                + $"to {other.Stacks}.");
    }

    public IReadOnlyList<IStage> Stages() => [.. stages.All()];

    public ModelFile Export(string name) => new(
        name,
        new ModelInfo(
            HallucinatedMethod.Id, architecture.ToJson(), settings.Sizing, sets.Scale,
            job.Provenance with { Notice = notice }),
        architecture.Shapes().Keys.ToDictionary(tensor => tensor, Parameters.Compact));

    public void Dispose()
    {
        stages.Dispose();
        lossNetwork?.Dispose();
        Parameters.Dispose();
    }

    private void StartRegressor(Backbone backbone)
    {
        using var scope = NewDisposeScope();
        var trunk = architecture.Trunk;
        Parameters.Load(trunk.Shapes().Keys.ToDictionary(
            name => Regressor.TrunkPrefix + name, name => backbone.Tensors[name]));
        // The map starts with the image's filters, so it is seen even by a stem that is frozen.
        var stem = $"{Regressor.TrunkPrefix}{trunk.Stem.Conv}.weight";
        Parameters[stem] = Parameters[stem].repeat(1, trunk.Stem.Inputs / 3, 1, 1);
        // Small outputs at first keep an untrained head from wrecking a pretrained trunk.
        Layers.Initialise(
            Parameters, Regressor.HeadShapes(architecture), job.Seed,
            name => name.EndsWith("hidden.weight", StringComparison.Ordinal) ? 1 : 0.1);
    }
}
