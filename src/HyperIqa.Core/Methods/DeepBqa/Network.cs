using HyperIqa.Core.Runtime;
using static HyperIqa.Core.Methods.DeepBqa.DeepBqaArchitecture;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>The paper's e, s and r̂, each [images, patches, rows, columns].</summary>
internal sealed record ErrorMaps(Tensor Error, Tensor Sensitivity, Tensor Weights)
{
    /// <summary>Equation 4.</summary>
    public Tensor Perceptual() => Sensitivity * Error * Weights;

    /// <returns>μ_p, as [images, 1]</returns>
    public Tensor Pooled() => Detail.Inner(Perceptual()).mean([1, 2, 3]).unsqueeze(1);
}

/// <summary>
/// The two subnetworks and the regressor. They take <see cref="Detail"/> as [images, patches, height, width], in which
/// an image's patches stand for the whole of it, and a whole image is one patch.
/// </summary>
internal sealed class Network(DeepBqaArchitecture architecture, Parameters parameters, Compute compute)
{
    private const double Slope = 0.1;

    /// <summary>Brings a photo's detail to a deviation near 1, which the first weights are drawn for.</summary>
    private const double InputGain = 16;

    /// <summary>Keeps r̂ at 1 on an image with no texture at all.</summary>
    private const double LeastReliability = 1e-4;

    /// <summary>
    /// Both maps start nearly flat and well above their ReLU's zero. The regressor starts near a falling line, with
    /// its four bends spread over the pooled errors.
    /// </summary>
    public void Initialise(int seed)
    {
        using var scope = NewDisposeScope();
        parameters.Initialise(
            architecture.Shapes(), seed, (_, shape) => (shape[0] == 1 ? 0.05 : 1) * InitialWeights.He(shape));
        parameters[$"{Convolution(Error, HiddenLayers + 1)}.bias"] = Tensors.From([0.4f], 1);
        if (!architecture.HasSensitivity)
            return;
        parameters[$"{Convolution(Sensitivity, HiddenLayers + 1)}.bias"] = ones(1);
        parameters[$"{Regressor}.fc1.weight"] = ones(RegressorWidth, 1);
        parameters[$"{Regressor}.fc1.bias"] = linspace(-1.5, 1.5, RegressorWidth);
        parameters[$"{Regressor}.fc2.weight"] = full([1, RegressorWidth], -0.5);
    }

    /// <summary>CNN₁ of equation 2.</summary>
    public Tensor PredictError(Tensor detail) => Run(Error, detail);

    /// <summary>r̂ of §3.1: each image's reliability over its mean.</summary>
    public Tensor Weights(Tensor detail)
    {
        var reliability = Detail.Reliability(detail, architecture.ReliabilityUnit).add_(LeastReliability);
        return architecture.Reliability
            ? reliability / Detail.Inner(reliability).mean([1, 2, 3], keepdim: true)
            : ones_like(reliability);
    }

    public ErrorMaps Maps(Tensor detail)
    {
        var error = PredictError(detail);
        return new(error, architecture.HasSensitivity ? Run(Sensitivity, detail) : ones_like(error), Weights(detail));
    }

    /// <summary>The f of equation 6. With no sensitivity learnt, the output is the pooled error itself.</summary>
    /// <param name="pooled">[count, 1]</param>
    /// <returns>[count]</returns>
    public Tensor Regress(Tensor pooled)
    {
        if (!architecture.HasSensitivity)
            return pooled.squeeze(1);
        var hidden = parameters.Linear($"{Regressor}.fc1", Standardisation.Apply(parameters, Pooled, pooled)).tanh();
        return parameters.Linear($"{Regressor}.fc2", hidden).squeeze(1);
    }

    private Tensor Run(string subnetwork, Tensor detail)
    {
        using var scope = NewDisposeScope();
        var x = (detail * InputGain).flatten(0, 1).unsqueeze(-1).to(compute.Type);
        for (var layer = 1; layer <= HiddenLayers; layer++)
        {
            using var inner = NewDisposeScope();
            using var input = x;
            var output = parameters.Convolve(Convolution(subnetwork, layer), input, stride: layer is 2 or 4 ? 2 : 1);
            x = F.leaky_relu(output, Slope).MoveToOuterDisposeScope();
        }
        var map = parameters.Convolve(Convolution(subnetwork, HiddenLayers + 1), x).to(ScalarType.Float32).relu();
        return map.reshape(detail.size(0), detail.size(1), map.size(1), map.size(2)).MoveToOuterDisposeScope();
    }
}
