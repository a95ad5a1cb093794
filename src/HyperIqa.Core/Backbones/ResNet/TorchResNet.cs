using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// A float ResNet's operations in libtorch, channels last. Unless batch norm is learning its statistics, it is folded
/// into its convolution: once for a unit that is not learning when this is made, and at every pass for one that is.
/// </summary>
internal sealed class TorchResNet : ITensorBackbone, IResNetOperations<Tensor>
{
    private readonly ResNetLayout layout;
    private readonly Func<string, Tensor> find;
    private readonly Compute compute;
    private readonly bool learnStatistics;
    private readonly Dictionary<ConvUnit, (Tensor Weight, Tensor Bias)> frozen = [];

    /// <param name="prefix">What stands before torchvision's names in <paramref name="parameters"/>.</param>
    public TorchResNet(
        ResNetLayout layout, Parameters parameters, string prefix, Compute compute, bool learnStatistics = false)
        : this(layout, name => parameters[prefix + name], compute) => this.learnStatistics = learnStatistics;

    /// <param name="find">Gives a tensor by torchvision's name for it. It may unpack it only then.</param>
    public TorchResNet(ResNetLayout layout, Func<string, Tensor> find, Compute compute)
    {
        this.layout = layout;
        this.find = find;
        this.compute = compute;
        foreach (var unit in layout.Units)
        {
            using var scope = NewDisposeScope();
            var stored = find(unit.Weight);
            if (stored.requires_grad)
                continue;
            var (weight, bias) = Fold(unit, stored);
            frozen[unit] = (Parameters.ChannelsLast(weight).DetachFromDisposeScope(), bias.DetachFromDisposeScope());
        }
    }

    /// <summary>Turns pixels from 0 to 1 into what a network that was trained on ImageNet takes.</summary>
    public static Tensor Standardise(Tensor pixels)
    {
        using var scope = NewDisposeScope();

        // Each constant is a whole row, since libtorch does not vectorise over three channels.
        Tensor Row(float[] channels) => Tensors.From(channels, 3).to(pixels.device).repeat(pixels.size(2), 1);
        return (pixels - Row(ResNetLayout.PixelMean)).div_(Row(ResNetLayout.PixelDeviation)).MoveToOuterDisposeScope();
    }

    public static Tensor MaxPool(Tensor x) =>
        F.max_pool2d(x.permute(0, 3, 1, 2), kernel_size: 3, stride: 2, padding: 1).permute(0, 2, 3, 1);

    public IEnumerable<Tensor> Run(Tensor pixels) => ResidualNetwork.Run(
        this, layout, WrappedTensorDisposeScope(
            () => Standardise(pixels.to(compute.Device).to(ScalarType.Float32).div_(255))));

    /// <param name="standardised">[images, height, width, the stem's inputs], as the stem takes them.</param>
    /// <returns>The output of the last layer.</returns>
    public Tensor RunStandardised(Tensor standardised) =>
        ResidualNetwork.Run(this, layout, standardised.to(ScalarType.Float32).alias()).Last();

    public Tensor Convolve(Tensor x, ConvUnit unit)
    {
        if (frozen.TryGetValue(unit, out var folded) || !learnStatistics)
        {
            var (weight, bias) = folded.Weight is null ? Fold(unit, find(unit.Weight)) : folded;
            return Parameters.Convolve(x, weight, bias, unit.Stride);
        }
        var sums = Parameters.Convolve(x, find(unit.Weight).to(x.dtype), bias: null, unit.Stride).permute(0, 3, 1, 2);
        var (gain, shift, mean, variance) = Norm(unit);
        return F.batch_norm(sums, mean, variance, gain, shift, training: true, eps: ResNetLayout.NormEpsilon)
            .permute(0, 2, 3, 1);
    }

    /// <summary>Changing a view in place would make autograd copy all of it on the way back.</summary>
    public Tensor Relu(Tensor x) => x.requires_grad ? x.relu() : x.relu_();

    /// <summary>This order rectifies a quarter as many values.</summary>
    public Tensor ReluAndPool(Tensor x) => MaxPool(x).relu();

    public Tensor AddAndRelu(Tensor branch, Tensor shortcut, ResidualBlock block) =>
        (branch.requires_grad ? branch + shortcut : branch.add_(shortcut)).relu_().to(compute.Type);

    public Tensor Step(Tensor input, Func<Tensor> run)
    {
        using (input)
            return WrappedTensorDisposeScope(run);
    }

    public void Dispose()
    {
        foreach (var (weight, bias) in frozen.Values)
        {
            weight.Dispose();
            bias.Dispose();
        }
    }

    /// <summary>Gives the unit's convolution and batch norm as one convolution.</summary>
    private (Tensor Weight, Tensor Bias) Fold(ConvUnit unit, Tensor stored)
    {
        var (gain, shift, mean, variance) = Norm(unit);
        var factor = gain * (variance + ResNetLayout.NormEpsilon).rsqrt();
        var (weight, bias) = (stored * factor.view(-1, 1, 1, 1), shift - (mean * factor));

        // The stem and the first block stay in float32. They are a twelfth of ResNet-50's work, but rounding their
        // weights to bfloat16 moves a score by more than a point, and rounding all the others by far less.
        var isEarly = unit == layout.Stem || unit.Conv.StartsWith("layer1.0.", StringComparison.Ordinal);
        var type = isEarly ? ScalarType.Float32 : compute.Type;
        return (weight.to(type), bias.to(type));
    }

    private (Tensor Gain, Tensor Shift, Tensor Mean, Tensor Variance) Norm(ConvUnit unit)
    {
        var names = unit.NormTensors;
        return (find(names[0]), find(names[1]), find(names[2]), find(names[3]));
    }
}
