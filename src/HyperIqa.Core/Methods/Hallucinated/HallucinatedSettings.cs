using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>What each stage's section of a recipe has.</summary>
/// <param name="Patches">Of each image.</param>
internal sealed record Schedule(string Name, int Steps, int Batch, int Patches, Optimisation Optimisation)
{
    public static Schedule Of(Recipe recipe, string section)
    {
        var stage = new StageSettings(recipe, section);
        return new Schedule(
            stage.Name,
            recipe.Integer($"{section}.steps", 0, 10_000_000),
            stage.Batch,
            recipe.Integer($"{section}.patches_per_image", 1, StageSettings.MaxBatch / stage.Batch),
            stage.Optimisation);
    }
}

/// <summary>The generator's rate in a stage, and the weights of equations 3 and 9, multiplied out.</summary>
/// <param name="Pixel">μ₁</param>
/// <param name="Semantic">μ₂λ₁</param>
/// <param name="Quality">μ₂λ₂</param>
/// <param name="Adversarial">μ₃</param>
internal sealed record GeneratorSettings(
    double Rate, double Pixel, double Semantic, double Quality = 0, double Adversarial = 0);

internal sealed record RegressorRates(double Backbone, double Head)
{
    public static RegressorRates Read(Recipe recipe, string section) =>
        new(recipe.Number($"{section}.backbone_rate", 0), recipe.Number($"{section}.head_rate", 0));
}

/// <param name="Epsilon">Of equation 7, in deviations of the training scores.</param>
internal sealed record DiscriminatorSettings(Adversary Adversary, int Width, double Rate, double Epsilon);

/// <summary>A Hallucinated-IQA recipe, checked.</summary>
internal sealed class HallucinatedSettings
{
    public const string DatasetKey = "generator.dataset", ModelKey = "generator.model";

    private readonly Func<ResNetLayout, HallucinatedArchitecture> architecture;

    public HallucinatedSettings(Recipe recipe)
    {
        Reference = recipe.Choice<ReferenceKind>("network.reference");
        var layers = recipe.Integer("network.layers", 1, 4);
        Backbone = BackboneChoice.Read(recipe).UpTo(layers);
        var width = recipe.Integer("network.generator_width", 1, HallucinatedArchitecture.MaxWidth);
        var stacks = recipe.Integer("network.stacks", Generator.FusedStack, HallucinatedArchitecture.MaxStacks);
        var patch = recipe.Multiple(
            "images.patch", Generator.Reduction, Generator.Reduction, HallucinatedArchitecture.MaxPatch);
        var stride = recipe.Integer("images.stride", HallucinatedArchitecture.MinStride, patch);
        var fusion = recipe.Flag("network.fusion");
        architecture = layout => new(layout, layers, Reference, width, stacks, fusion, patch, stride);

        (Frozen, LearnBatchNorm) = (recipe.Integer("network.frozen", 0, 5), recipe.Flag("network.learn_batch_norm"));
        Sizing = new Preprocessing(
            Sampling.Windows, recipe.Integer("images.short_side", patch, Tiles.MaxSide), MinSide: patch);
        Rotation = recipe.Number("images.rotation", 0, 180);
        LossNetwork.Check(recipe);
        PixelLoss = recipe.Choice<PixelLoss>("losses.pixel");
        QualityLayer = recipe.Integer("losses.quality_layer", 1, layers);
        (HasOwnPairs, GeneratorModel) = (recipe.Text(DatasetKey).Length > 0, recipe.Text(ModelKey));

        GeneratorStage = Schedule.Of(recipe, "generator");
        GeneratorAlone = ReadGenerator(recipe, "generator", "rate");
        ColourShift = recipe.Number("generator.colour_shift", 0, 1);
        RegressorStage = Schedule.Of(recipe, "regressor");
        RegressorAlone = RegressorRates.Read(recipe, "regressor");
        AlternatingStage = Schedule.Of(recipe, "alternating");
        RegressorAlternating = RegressorRates.Read(recipe, "alternating");
        Discriminator = new DiscriminatorSettings(
            recipe.Choice<Adversary>("alternating.adversary"),
            recipe.Integer("network.discriminator_width", 1, 256),
            recipe.Number("alternating.discriminator_rate", 0),
            recipe.Number("alternating.epsilon", 0));
        var adversarial = recipe.Number("alternating.adversarial", 0);
        GeneratorAlternating = ReadGenerator(recipe, "alternating", "generator_rate") with
        {
            Quality = recipe.Number("alternating.quality", 0),
            Adversarial = Discriminator.Adversary == Adversary.None ? 0 : adversarial,
        };
        RequireTraining(recipe);
    }

    public BackboneChoice Backbone { get; }

    public ReferenceKind Reference { get; }

    /// <summary>How many of the regressor's stem and layers stay as they are.</summary>
    public int Frozen { get; }

    public bool LearnBatchNorm { get; }

    public Preprocessing Sizing { get; }

    /// <summary>The most that a training patch is turned either way, in degrees.</summary>
    public double Rotation { get; }

    public PixelLoss PixelLoss { get; }

    /// <summary>k of equation 5.</summary>
    public int QualityLayer { get; }

    /// <summary>Whether the first stage has a data set of its own (§3.5).</summary>
    public bool HasOwnPairs { get; }

    /// <summary>A model whose generator this one starts as (§3.5), or empty.</summary>
    public string GeneratorModel { get; }

    /// <summary>The generator alone.</summary>
    public Schedule GeneratorStage { get; }

    public GeneratorSettings GeneratorAlone { get; }

    /// <summary>The most that the first stage adds to a channel of a pair, either way, as a share of white.</summary>
    public double ColourShift { get; }

    /// <summary>The regressor alone.</summary>
    public Schedule RegressorStage { get; }

    public RegressorRates RegressorAlone { get; }

    /// <summary>Each network in turn (§3.4).</summary>
    public Schedule AlternatingStage { get; }

    public RegressorRates RegressorAlternating { get; }

    public GeneratorSettings GeneratorAlternating { get; }

    public DiscriminatorSettings Discriminator { get; }

    public bool GeneratorLearnsFirst =>
        Reference == ReferenceKind.Hallucinated && GeneratorStage.Steps > 0 && GeneratorAlone.Rate > 0;

    public bool GeneratorAlternates =>
        Reference == ReferenceKind.Hallucinated && AlternatingStage.Steps > 0 && GeneratorAlternating.Rate > 0;

    public bool HasDiscriminator => GeneratorAlternates && GeneratorAlternating.Adversarial > 0;

    public bool HasLossNetwork =>
        (GeneratorLearnsFirst && GeneratorAlone.Semantic > 0)
        || (GeneratorAlternates && GeneratorAlternating.Semantic > 0);

    /// <summary>Whether the rated images must come with their references.</summary>
    public bool NeedsReferences =>
        Reference == ReferenceKind.Oracle || GeneratorAlternates || (GeneratorLearnsFirst && !HasOwnPairs);

    public HallucinatedArchitecture Architecture(ResNetLayout backbone) => architecture(backbone);

    private static GeneratorSettings ReadGenerator(Recipe recipe, string section, string rate) => new(
        recipe.Number($"{section}.{rate}", 0),
        recipe.Number($"{section}.pixel", 0),
        recipe.Number($"{section}.semantic", 0));

    private void RequireTraining(Recipe recipe)
    {
        if (RegressorStage.Steps == 0 && AlternatingStage.Steps == 0)
        {
            throw recipe.Wrong(
                "regressor.steps", "With alternating.steps at 0 too, no score would be learnt. Raise one of them.");
        }
        if (Reference == ReferenceKind.Hallucinated && !GeneratorLearnsFirst && !GeneratorAlternates
            && GeneratorModel.Length == 0)
        {
            throw recipe.Wrong(
                GeneratorStage.Steps == 0 ? "generator.steps" : "generator.rate",
                $"The generator would never learn. Raise it, name a {ModelKey}, or set network.reference to none.");
        }
    }
}
