using static TorchSharp.torch;

namespace HyperIqa.Core.Kernels;

/// <summary>
/// A float32 convolution on the CPU whose weights never change, so they are laid out for the kernel once. libtorch
/// does that at every call, and then passes over the output three more times for the bias, the shortcut and ReLU.
/// </summary>
internal abstract unsafe class FixedConvolution : IDisposable
{
    /// <summary>The most inputs in a block of weights, which must stay in the second-level cache.</summary>
    protected const int MaxDepth = 256;

    private readonly Tensor bias;

    protected FixedConvolution(long[] shape, Tensor bias, int stride)
    {
        (Outputs, Inputs, Kernel, Stride) = ((int)shape[0], (int)shape[1], (int)shape[2], stride);
        if (Outputs % MatrixProduct.Panel != 0 || (Inputs > MaxDepth && Inputs % MaxDepth != 0))
            throw new ArgumentException($"{Inputs} inputs and {Outputs} outputs are not whole blocks.", nameof(shape));
        this.bias = bias.clone().DetachFromDisposeScope();
    }

    protected int Outputs { get; }

    protected int Inputs { get; }

    protected int Kernel { get; }

    protected int Stride { get; }

    /// <param name="weight">[out, in, k, k], with k odd.</param>
    public static FixedConvolution Of(Tensor weight, Tensor bias, int stride) =>
        stride == 1 && weight.shape is [_, >= 64 and <= MaxDepth, 3, 3]
            ? new WinogradConvolution(weight, bias)
            : new DirectConvolution(weight, bias, stride);

    /// <summary>Pads to keep the size. Several threads may call it at once.</summary>
    /// <param name="input">[images, height, width, in]</param>
    /// <param name="shortcut">Null, or added before ReLU.</param>
    /// <returns>[images, height / stride, width / stride, out], rounded up.</returns>
    public Tensor Apply(Tensor input, Tensor? shortcut, bool rectify)
    {
        using var scope = NewDisposeScope();
        long[] shape = [input.size(0), ((input.size(1) - 1) / Stride) + 1, ((input.size(2) - 1) / Stride) + 1, Outputs];
        if (input.size(3) != Inputs || shortcut?.shape.SequenceEqual(shape) == false)
            throw new ArgumentException("The input or the shortcut does not fit the weights.", nameof(input));
        var output = empty(shape, ScalarType.Float32);
        Run(input.contiguous(), new FeatureMap(output), new MatrixProduct
        {
            Output = output.Address(),
            Stride = Outputs,
            Bias = bias.Address(),
            Addend = shortcut is null ? null : shortcut.contiguous().Address(),
            Rectify = rectify,
        });
        return output.MoveToOuterDisposeScope();
    }

    public virtual void Dispose() => bias.Dispose();

    /// <summary>Cuts the weights into blocks of <paramref name="depth"/> inputs, in the order of the pixels.</summary>
    /// <returns>[blocks, panels, depth, panel]</returns>
    protected static Tensor Panels(Tensor weight, int depth) => weight.permute(0, 2, 3, 1)
        .reshape(weight.size(0) / MatrixProduct.Panel, MatrixProduct.Panel, -1, depth).permute(2, 0, 3, 1).contiguous();

    /// <param name="whole">The output, and what is done to it after the sums.</param>
    protected abstract void Run(Tensor input, FeatureMap output, MatrixProduct whole);
}
