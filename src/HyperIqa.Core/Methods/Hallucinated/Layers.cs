using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>What this method's networks have in common. Pixels are [patches, side, side, 3], from 0 to 1.</summary>
internal static class Layers
{
    /// <param name="gain">Scales a weight's bound, by its name.</param>
    public static void Initialise(
        Parameters parameters, Dictionary<string, long[]> shapes, int seed, Func<string, double>? gain = null) =>
        parameters.Initialise(shapes, seed, (name, shape) => InitialWeights.He(shape) * (gain?.Invoke(name) ?? 1));

    public static Tensor Pixels(IReadOnlyList<RgbImage> patches, Device device)
    {
        using var scope = NewDisposeScope();
        return Tensors.From(patches).to(device).to(ScalarType.Float32).div_(255).MoveToOuterDisposeScope();
    }

    /// <returns>[patches, channels], float32</returns>
    public static Tensor Pool(Tensor map) => map.to(ScalarType.Float32).mean([1, 2]);
}
