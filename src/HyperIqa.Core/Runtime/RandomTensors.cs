using HyperIqa.Evaluation;
using static TorchSharp.torch;

namespace HyperIqa.Core.Runtime;

/// <summary>Initial weights that depend on the seed and the tensor's name alone.</summary>
internal static class RandomTensors
{
    /// <summary>From −<paramref name="bound"/> to <paramref name="bound"/>.</summary>
    public static Tensor Uniform(int seed, string name, long[] shape, double bound)
    {
        var random = SeededRandom.For(seed, name);
        var values = new float[shape.Aggregate(1L, (count, side) => count * side)];
        for (var index = 0; index < values.Length; index++)
            values[index] = (float)(((2 * random.NextDouble()) - 1) * bound);
        return Tensors.From(values, shape);
    }

    /// <param name="shape">[out, in] or [out, in, k, k]</param>
    public static double FanIn(long[] shape) => shape.Skip(1).Aggregate(1L, (count, side) => count * side);
}
