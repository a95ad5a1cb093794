using HyperIqa.Core.Backbones;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.ResNet;

namespace HyperIqa.Core.Methods;

/// <summary>The backbone that a recipe asks for.</summary>
/// <param name="Source">A published name or a file.</param>
/// <param name="Random">The architecture to give random weights, when the recipe asks for no pretrained ones.</param>
internal sealed record BackboneChoice(string Source, ResNetLayout? Random)
{
    public static BackboneChoice Read(
        Recipe recipe, string sourceKey = "network.backbone", string pretrainedKey = "network.pretrained")
    {
        var source = recipe.Text(sourceKey);
        if (ResNetLayout.Find(source) is not null)
            source += ".a1_in1k";
        return new BackboneChoice(
            source,
            recipe.Flag(pretrainedKey) ? null
                : ResNetLayout.Find(PretrainedBackbone.Find(source)?.Architecture ?? "")
                    ?? throw recipe.Wrong(sourceKey, "For random weights, use resnet18 or resnet50."));
    }

    /// <summary>Spares drawing random weights for the layers that will not be used.</summary>
    public BackboneChoice UpTo(int layers) => this with { Random = Random?.Cut(layers) };

    public Backbone Load(TrainingJob job) =>
        Random is null ? Backbone.Pretrained(Source, job.Progress.Note, job.Cancel) : Backbone.Random(Random, job.Seed);
}
