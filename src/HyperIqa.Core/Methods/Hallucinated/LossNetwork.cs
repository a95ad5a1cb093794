using HyperIqa.Core.Backbones;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>φⱼ of equation 4: a VGG-19 or a ResNet that never learns.</summary>
internal sealed class LossNetwork : IDisposable
{
    private const string SourceKey = "losses.network", PretrainedKey = "losses.pretrained";
    private const string LayerKey = "losses.semantic_layer";

    private readonly Parameters parameters;
    private readonly TorchResNet? resNet;
    private readonly Compute compute;
    private readonly int layer;

    public LossNetwork(TrainingJob job)
    {
        var recipe = job.Recipe;
        (compute, layer, parameters) = (job.Compute, Layer(recipe), new Parameters(job.Compute.Device));
        if (NamesVgg(recipe) && !recipe.Flag(PretrainedKey))
        {
            Layers.Initialise(parameters, Vgg19.Shapes(layer), job.Seed);
            return;
        }
        var path = NamesVgg(recipe)
            ? DownloadCache.FromEnvironment().Fetch(PretrainedBackbone.Vgg19, job.Progress.Note, job.Cancel)
            : recipe.Text(SourceKey);
        if (File.Exists(path) && WeightsFile.Read(path).Network(Vgg19.IdentifyingTensor, path) is { } vgg)
        {
            parameters.Load(TensorShapes.Require(
                vgg.Tensors, Vgg19.Shapes(layer), path, "Give the weights of a VGG-19 without batch norm."));
            return;
        }

        if (layer > 4)
            throw recipe.Wrong(LayerKey, "A ResNet has four layers. Use a whole number from 1 to 4.");
        var backbone = BackboneChoice.Read(recipe, SourceKey, PretrainedKey).UpTo(layer).Load(job);
        var layout = backbone.Layout.Cut(layer);
        parameters.Load(layout.Shapes().Keys.ToDictionary(name => name, name => backbone.Tensors[name]));
        resNet = new TorchResNet(layout, parameters, "", compute);
    }

    /// <summary>Throws at a setting that is wrong, as far as that shows without any weights.</summary>
    public static void Check(Recipe recipe)
    {
        Layer(recipe);
        if (!NamesVgg(recipe))
            BackboneChoice.Read(recipe, SourceKey, PretrainedKey);
    }

    public Tensor Features(Tensor pixels) => resNet is null
        ? Vgg19.Run(parameters, TorchResNet.Standardise(pixels).to(compute.Type), layer)
        : resNet.RunStandardised(TorchResNet.Standardise(pixels));

    public void Dispose()
    {
        resNet?.Dispose();
        parameters.Dispose();
    }

    private static int Layer(Recipe recipe) => recipe.Integer(LayerKey, 1, Vgg19.Blocks);

    private static bool NamesVgg(Recipe recipe) =>
        recipe.Text(SourceKey) == Vgg19.Name || recipe.Text(SourceKey) == PretrainedBackbone.Vgg19.Name;
}
