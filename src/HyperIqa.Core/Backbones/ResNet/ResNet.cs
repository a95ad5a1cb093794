using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// Runs a ResNet channels-last. Unless batch norm is learning its statistics it is folded into the convolution before
/// it: once for a unit that is not being trained when this is made, and at every pass for one that is.
/// </summary>
internal sealed class ResNet : ITensorBackbone
{
    private const double NormEpsilon = ResNetLayout.NormEpsilon;

    private readonly ResNetLayout layout;
    private readonly Parameters parameters;
    private readonly string prefix;
    private readonly Compute compute;
    private readonly bool learnStatistics;
    private readonly Dictionary<ConvUnit, (Tensor Weight, Tensor Bias)> frozen = [];

    /// <param name="prefix">What stands before torchvision's names in <paramref name="parameters"/>.</param>
    public ResNet(
        ResNetLayout layout, Parameters parameters, string prefix, Compute compute, bool learnStatistics = false)
    {
        (this.layout, this.parameters, this.prefix) = (layout, parameters, prefix);
        (this.compute, this.learnStatistics) = (compute, learnStatistics);
        bool IsFrozen(ConvUnit unit) => !parameters[$"{prefix}{unit.Conv}.weight"].requires_grad;
        foreach (var unit in layout.Units.Where(IsFrozen))
        {
            using var scope = NewDisposeScope();
            Freeze(unit, Folded(unit));
        }
    }

    /// <summary>All frozen. It unpacks one unit at a time, so memory never holds two copies of the weights.</summary>
    public ResNet(ResNetLayout layout, IReadOnlyDictionary<string, StoredTensor> stored, string prefix, Compute compute)
    {
        (this.layout, parameters, this.prefix, this.compute) = (layout, new(compute.Device), prefix, compute);
        foreach (var unit in layout.Units)
        {
            using var scope = NewDisposeScope();
            Freeze(unit, Folded(unit, name => Tensors.From(stored[name]).to(compute.Device)));
        }
    }

    /// <summary>The unit's convolution and batch norm as one convolution, in float32.</summary>
    /// <param name="find">Gives a tensor by torchvision's name for it.</param>
    public static (Tensor Weight, Tensor Bias) Fold(ConvUnit unit, Func<string, Tensor> find)
    {
        Tensor Part(string part) => find($"{unit.Norm}.{part}");
        var gain = Part("weight") * (Part("running_var") + NormEpsilon).rsqrt();
        return (find($"{unit.Conv}.weight") * gain.view(-1, 1, 1, 1), Part("bias") - (Part("running_mean") * gain));
    }

    public Tensor Run(Tensor pixels, Action<int, Tensor> tap)
    {
        using var standardised = Standardise(pixels);
        return RunStandardised(standardised, tap);
    }

    /// <inheritdoc cref="ITensorBackbone.Run"/>
    /// <param name="standardised">[images, height, width, the stem's inputs], as the stem takes them.</param>
    /// <param name="tap">As for <see cref="Run"/>.</param>
    public Tensor RunStandardised(Tensor standardised, Action<int, Tensor>? tap = null)
    {
        var x = Stem(standardised);
        foreach (var (index, layer) in layout.Layers.Index())
        {
            foreach (var block in layer)
            {
                using var input = x;
                x = Apply(block, input);
            }
            tap?.Invoke(index, x);
        }
        return x;
    }

    public void Dispose()
    {
        foreach (var (weight, bias) in frozen.Values)
        {
            weight.Dispose();
            bias.Dispose();
        }
    }

    private Tensor Standardise(Tensor pixels)
    {
        using var scope = NewDisposeScope();
        var mean = Tensors.From(ResNetLayout.PixelMean, 3).to(compute.Device);
        var deviation = Tensors.From(ResNetLayout.PixelDeviation, 3).to(compute.Device);
        // A whole row of each, since libtorch does not vectorise over three channels.
        (mean, deviation) = (mean.repeat(pixels.size(2), 1), deviation.repeat(pixels.size(2), 1));
        return pixels.to(compute.Device).to(ScalarType.Float32).div_(255).sub_(mean).div_(deviation)
            .MoveToOuterDisposeScope();
    }

    private Tensor Stem(Tensor standardised)
    {
        using var scope = NewDisposeScope();
        var x = standardised.to(TypeOf(layout.Stem));

        // The pool and ReLU commute, and this order rectifies a quarter as many values.
        x = F.max_pool2d(Apply(layout.Stem, x).permute(0, 3, 1, 2), kernel_size: 3, stride: 2, padding: 1);
        return x.permute(0, 2, 3, 1).relu().MoveToOuterDisposeScope();
    }

    private Tensor Apply(ResidualBlock block, Tensor input)
    {
        using var scope = NewDisposeScope();
        var hidden = block.Units.SkipLast(1).Aggregate(input, (x, unit) => Rectified(unit, x, shortcut: null));
        var shortcut = block.Shortcut is null ? input : Apply(block.Shortcut, input);
        return Rectified(block.Units[^1], hidden, shortcut).to(compute.Type).MoveToOuterDisposeScope();
    }

    private Tensor Rectified(ConvUnit unit, Tensor input, Tensor? shortcut)
    {
        var x = Apply(unit, input);
        // Changing a view in place makes autograd copy all of it on the way back.
        if (shortcut is null)
            return x.requires_grad ? x.relu() : x.relu_();
        return (x.requires_grad ? x + shortcut : x.add_(shortcut)).relu_();
    }

    private Tensor Apply(ConvUnit unit, Tensor input)
    {
        if (frozen.TryGetValue(unit, out var folded) || !learnStatistics)
        {
            var (weight, bias) = folded.Weight is null ? Folded(unit) : folded;
            return Parameters.Convolve(input, weight, bias, unit.Stride);
        }
        var x = parameters.Convolve(prefix + unit.Conv, input, unit.Stride).permute(0, 3, 1, 2);
        return F.batch_norm(
            x, Norm(unit, "running_mean"), Norm(unit, "running_var"), Norm(unit, "weight"), Norm(unit, "bias"),
            training: true, eps: NormEpsilon).permute(0, 2, 3, 1);
    }

    private void Freeze(ConvUnit unit, (Tensor Weight, Tensor Bias) folded) => frozen[unit] =
        (Parameters.ChannelsLast(folded.Weight).DetachFromDisposeScope(), folded.Bias.DetachFromDisposeScope());

    private (Tensor Weight, Tensor Bias) Folded(ConvUnit unit) => Folded(unit, name => parameters[name]);

    private (Tensor Weight, Tensor Bias) Folded(ConvUnit unit, Func<string, Tensor> find)
    {
        var (weight, bias) = Fold(unit, name => find(prefix + name));
        return (weight.to(TypeOf(unit)), bias.to(TypeOf(unit)));
    }

    /// <summary>
    /// The stem and the first block stay in float32. They are a twelfth of ResNet-50's work, but rounding their weights
    /// and biases to bfloat16 moves a score by more than a point, and rounding all the others by far less.
    /// </summary>
    private ScalarType TypeOf(ConvUnit unit) =>
        unit == layout.Stem || unit.Conv.StartsWith("layer1.0.", StringComparison.Ordinal)
            ? ScalarType.Float32
            : compute.Type;

    private Tensor Norm(ConvUnit unit, string part) => parameters[$"{prefix}{unit.Norm}.{part}"];
}
