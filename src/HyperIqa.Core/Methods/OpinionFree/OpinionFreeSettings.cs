using HyperIqa.Core.Recipes;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>What the two stages' sections of a recipe have in common.</summary>
internal sealed class PairStageSettings(Recipe recipe, string section) : StageSettings(recipe, section)
{
    public int Epochs { get; } = recipe.Integer($"{section}.epochs", 0, 1000);

    public double BackboneRate { get; } = recipe.Number($"{section}.backbone_rate", 0);

    public double HeadRate { get; } = recipe.Number($"{section}.head_rate", 0);

    public double AgentRate { get; } = recipe.Number($"{section}.agent_rate", 0);
}

/// <summary>λ₁, λ₂ and λ₃ of equation 13, and the γ of the adaptive loss.</summary>
internal sealed record LossWeights(double Consensus, double Domain, double Mixup, double Gamma)
{
    public bool NeedsPhotos => Domain > 0 || Mixup > 0;
}

/// <param name="ShortSide">Larger images are shrunk to this.</param>
/// <param name="Crop">The side of the squares that training cuts.</param>
/// <param name="ScoreFullSize">Whether the model scores images without shrinking them.</param>
/// <param name="TestPatches">How many crops score an image, or 0 to score it whole.</param>
internal sealed record ImageSettings(int ShortSide, int Crop, bool ScoreFullSize, int TestPatches);

/// <summary>An opinion-free recipe, checked.</summary>
/// <param name="Frozen">How many of the stem and the four layers stay as they are.</param>
/// <param name="Agents">Indices into <see cref="SynthSet.Agents"/>.</param>
/// <param name="FirstRate">Where each agent's hit and rejection rates start.</param>
/// <param name="Photos">The folder or pattern of the unlabelled photos, or empty for no second stage.</param>
internal sealed record OpinionFreeSettings(
    BackboneChoice Backbone, Summary Summary, int Neck, bool Deviation, int Frozen, bool LearnBatchNorm,
    ImageSettings Images, int[] Agents, double FirstRate, int MaxDistortions,
    PairStageSettings Ranking, PairStageSettings Adaptation, LossWeights Weights, string Photos, int MaxPhotos)
{
    public const string PhotosKey = "adaptation.photos";

    private const int BackboneParts = 5;

    public bool Adapts => Photos != "" && Adaptation.Epochs > 0;

    public bool BackboneIsFixed => Frozen == BackboneParts;

    public static OpinionFreeSettings Read(Recipe recipe)
    {
        var settings = new OpinionFreeSettings(
            BackboneChoice.Read(recipe),
            recipe.Choice<Summary>("network.pooling"),
            recipe.Integer("network.neck", 0, OpinionFreeArchitecture.MaxNeck),
            recipe.Flag("network.deviation"),
            recipe.Integer("network.frozen", 0, BackboneParts),
            recipe.Flag("network.learn_batch_norm"),
            ReadImages(recipe),
            ReadAgents(recipe),
            recipe.Number("pairs.first_rate", 0.51, 0.999),
            recipe.Integer("pairs.max_distortions", 1, 4),
            new PairStageSettings(recipe, "ranking"),
            new PairStageSettings(recipe, "adaptation"),
            new LossWeights(
                recipe.Number("adaptation.consensus", 0),
                recipe.Number("adaptation.domain", 0),
                recipe.Number("adaptation.mixup", 0),
                recipe.Number("adaptation.gamma", 0, 10)),
            recipe.Text(PhotosKey),
            recipe.Integer("adaptation.max_photos", 1, 1_000_000));

        if (settings.Ranking.Epochs == 0 && !settings.Adapts)
            throw recipe.Wrong("ranking.epochs", $"Nothing would be trained. Raise it, or set {PhotosKey}.");
        if (settings is { Adapts: true, BackboneIsFixed: true, Neck: 0 })
            throw recipe.Wrong("network.neck", "With the backbone frozen too, no feature could adapt. Raise it.");
        return settings;
    }

    private static ImageSettings ReadImages(Recipe recipe)
    {
        var crop = recipe.Multiple("images.crop", Windows.CellPixels, Windows.PatchSize, 1024);
        return new ImageSettings(
            recipe.Integer("images.short_side", crop, 1024),
            crop,
            recipe.Flag("images.score_full_size"),
            recipe.Integer("images.test_patches", 0, Preprocessing.MaxPatches));
    }

    private static int[] ReadAgents(Recipe recipe)
    {
        var known = SynthSet.Agents.Select(agent => agent.Name).ToList();
        var names = recipe.Text("pairs.agents").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        int[] agents = [.. names.Select(name => known.IndexOf(name.ToLowerInvariant()))];
        return agents.Length > 0 && !agents.Contains(-1) && agents.Distinct().Count() == agents.Length
            ? agents
            : throw recipe.Wrong("pairs.agents", $"List one or more of {string.Join(", ", known)}, each once.");
    }
}
