using static TorchSharp.torch;

namespace HyperIqa.Core.Runtime;

/// <summary>How the tensors that are not pretrained start. Each depends on the seed and its own name alone.</summary>
internal static class InitialWeights
{
    /// <summary>A weight is drawn uniformly within a bound either way. A gain starts at 1, and a bias at 0.</summary>
    /// <param name="bound">Takes a weight's name and shape.</param>
    public static void Initialise(
        this Parameters parameters, IEnumerable<KeyValuePair<string, long[]>> shapes, int seed,
        Func<string, long[], double> bound)
    {
        foreach (var (name, shape) in shapes)
        {
            using var scope = NewDisposeScope();
            parameters[name] = shape.Length > 1 ? RandomTensors.Uniform(seed, name, shape, bound(name, shape))
                : name.EndsWith(".gain", StringComparison.Ordinal) ? ones(shape)
                : zeros(shape);
        }
    }

    /// <summary>The bound of He and others, which keeps the variance through a ReLU.</summary>
    public static double He(long[] shape) => Math.Sqrt(6 / RandomTensors.FanIn(shape));

    /// <summary>The bound of Glorot and Bengio, also called Xavier's.</summary>
    public static double Xavier(long[] shape) =>
        Math.Sqrt(6 / (RandomTensors.FanIn(shape) + RandomTensors.FanIn([shape[1], shape[0], .. shape[2..]])));

    /// <summary>The bound of PyTorch's own linear and convolutional layers.</summary>
    public static double PyTorchDefault(long[] shape) => 1 / Math.Sqrt(RandomTensors.FanIn(shape));
}
