using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Backbones.Vit;

/// <summary>
/// A vision transformer in libtorch: in floats for quantising, or in int8 for a GPU. TorchSharp has no integer
/// products, so it holds the same whole numbers in float32, and rounds where the integer network does.
/// </summary>
internal sealed class TorchVit : IVitEngine, IVitOperations<Tensor>
{
    private const int Side = VitLayout.PatchSide;

    private readonly Parameters parameters;
    private readonly Device device;

    public TorchVit(VitWeights weights, Device device)
    {
        Weights = weights;
        this.device = device;
        parameters = new Parameters(device);
        parameters.Load(weights.Tensors);
    }

    public VitWeights Weights { get; }

    public string Arithmetic => $"int8 in libtorch on {device.type.ToString().ToLowerInvariant()}";

    /// <summary>Sees each linear layer's input.</summary>
    public Action<VitLinear, Tensor>? Observer { get; init; }

    /// <summary>In whichever engine suits the device.</summary>
    public static RunningTransformer Open(VitWeights weights, Compute compute)
    {
        if (compute.UsesOnnxRuntime)
            return RunningTransformer.InOnnxRuntime(weights, compute.Threads);
        var transformer = new TorchVit(weights, compute.Device);

        // With several threads libtorch would share its sums out, and so round them differently.
        var engine = new Engine(
            compute.Device.ToString(), transformer.Arithmetic, compute.Workers, _ => Compute.UseThreads(1));
        return new RunningTransformer(transformer, engine);
    }

    public void Run(RgbImage tile, BlockListener listener)
    {
        using var scope = NewDisposeScope();
        var (rows, columns, side) = (tile.Height / Side, tile.Width / Side, Weights.Layout.PositionSide);
        var patches = Tensors.From([tile]).to(device).to(ScalarType.Float32)
            .view(rows, Side, columns, Side * 3).transpose(1, 2).reshape(1, -1, VitLayout.PatchValues);
        var shares = Tensors.From(PositionInterpolation.Matrix(side, rows, columns), rows * columns, side * side);
        var x = patches.mul_(1 / VitLayout.PixelScale).sub_(1).matmul(parameters[VitLayout.PatchWeight])
            + parameters[VitLayout.PatchBias] + shares.to(device).matmul(parameters[VitLayout.Positions]);
        foreach (var (block, output) in VisionTransformer.Run(this, Weights.Layout, x).Index())
            listener(block, output.ToFloats());
    }

    public Tensor Linear(Tensor x, VitLinear layer)
    {
        using var scope = NewDisposeScope();
        Observer?.Invoke(layer, x);
        if (!Weights.IsInt8)
            return x.matmul(parameters[layer.Weight]).add_(parameters[layer.Bias]).MoveToOuterDisposeScope();
        int zero = Weights.Tensors[layer.InputZero].Data.Span[0];
        var steps = (x * parameters[layer.InputGain]).round_().clamp_(-zero, byte.MaxValue - zero);
        return steps.matmul(parameters[layer.Weight]).mul_(parameters[layer.WeightScale]).add_(parameters[layer.Bias])
            .MoveToOuterDisposeScope();
    }

    public Tensor Norm(Tensor x) => F.layer_norm(x, [x.size(-1)], eps: VitLayout.NormEpsilon);

    public Tensor Attention(Tensor qkv)
    {
        using var scope = NewDisposeScope();
        var layout = Weights.Layout;
        var heads = qkv.view(-1, 3, layout.Heads, layout.HeadChannels).permute(1, 2, 0, 3);
        var shares = heads[0].matmul(heads[1].transpose(1, 2)).softmax(dim: 2);
        return shares.matmul(heads[2]).transpose(0, 1).reshape(1, -1, layout.Channels).MoveToOuterDisposeScope();
    }

    /// <summary>½ (1 + tanh y) is the sigmoid of 2y.</summary>
    public Tensor Gelu(Tensor x) =>
        (x * x).mul_(0.044715).add_(1).mul_(x).mul_(2 * Math.Sqrt(2 / Math.PI)).sigmoid_().mul_(x);

    public Tensor Add(Tensor left, Tensor right) => left + right;

    public void Dispose() => parameters.Dispose();
}
