using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace HyperIqa.Core.Kernels;

/// <summary>
/// A convolution as a sum of matrix products. With channels last, each row of a pixel's neighbourhood is one run of
/// memory, so the inputs are read where they lie.
/// </summary>
internal sealed unsafe class DirectConvolution : FixedConvolution
{
    /// <summary>128 KB of weights stay in the second-level cache while a strip of pixels passes it.</summary>
    private const int BlockWeights = 32 << 10, StripPixels = 384;

    private readonly int depth;
    private readonly Tensor weights;

    public DirectConvolution(Tensor weight, Tensor bias, int stride)
        : base(weight.shape, bias, stride)
    {
        using var scope = NewDisposeScope();
        depth = Kernel * Inputs <= MaxDepth ? Kernel * Inputs : Math.Min(Inputs, MaxDepth);
        weights = Panels(weight, depth).DetachFromDisposeScope();
    }

    public override void Dispose()
    {
        weights.Dispose();
        base.Dispose();
    }

    protected override void Run(Tensor input, FeatureMap output, MatrixProduct whole)
    {
        var map = new FeatureMap(input);
        if (Kernel > 1)
            map = map.Padded(Kernel / 2, map.Height + Kernel - 1, map.Width + Kernel - 1);
        whole.Weights = weights.Address();
        Cpu.Share(output.Pixels, (first, end) =>
        {
            for (; first < end; first += StripPixels)
                Strip(map, output, whole, first, Math.Min(StripPixels, end - first));
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Strip(FeatureMap input, FeatureMap output, MatrixProduct whole, int first, int count)
    {
        Span<int> starts = stackalloc int[count];
        for (var index = 0; index < count; index++)
        {
            var (line, column) = Math.DivRem(first + index, output.Width);
            starts[index] = input.Offset(line / output.Height, line % output.Height * Stride, column * Stride);
        }
        var (blocks, blocksInRow) = (Kernel * Kernel * Inputs / depth, Kernel * Inputs / depth);
        var width = BlockWeights / depth / MatrixProduct.Panel * MatrixProduct.Panel;
        for (var column = 0; column < Outputs; column += width)
        {
            var corner = (first * Outputs) + column;
            for (var block = 0; block < blocks; block++)
            {
                var last = block == blocks - 1;
                var part = whole with
                {
                    Weights = whole.Weights + (((block * Outputs) + column) * depth),
                    Depth = depth,
                    Width = Math.Min(width, Outputs - column),
                    Output = whole.Output + corner,
                    Addend = block > 0 ? whole.Output + corner : whole.Addend is null ? null : whole.Addend + corner,
                    Bias = last ? whole.Bias + column : null,
                    Rectify = last && whole.Rectify,
                };
                var (row, blockInRow) = Math.DivRem(block, blocksInRow);
                part.Run(input.Values + input.Offset(0, row, 0) + (blockInRow * depth), starts);
            }
        }
    }
}
