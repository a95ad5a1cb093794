using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Kernels;

/// <summary>
/// A 3×3 convolution by F(4×4, 3×3) of Lavin and Gray, "Fast Algorithms for Convolutional Neural Networks":
/// Y = Aᵀ[(G g Gᵀ) ⊙ (Bᵀ d B)]A gives a tile of 4×4 outputs for 36 products in place of 144. The weights take
/// four times the memory, which is why the widest layers go without.
/// </summary>
internal sealed unsafe class WinogradConvolution : FixedConvolution
{
    private const int Tile = 4, Side = 6, Points = Side * Side;

    /// <summary>How many tiles share one reading of the weights.</summary>
    private const int StripTiles = 72;

    private static readonly float[] G =
    [
        1 / 4f, 0, 0,
        -1 / 6f, -1 / 6f, -1 / 6f,
        -1 / 6f, 1 / 6f, -1 / 6f,
        1 / 24f, 1 / 12f, 1 / 6f,
        1 / 24f, -1 / 12f, 1 / 6f,
        0, 0, 1,
    ];

    private readonly Tensor weights;

    public WinogradConvolution(Tensor weight, Tensor bias)
        : base(weight.shape, bias, stride: 1)
    {
        using var scope = NewDisposeScope();
        var g = Tensors.From(G, Side, 3);
        weights = g.kron(g).mm(Panels(weight, Inputs).flatten(1)).DetachFromDisposeScope();
    }

    public override void Dispose()
    {
        weights.Dispose();
        base.Dispose();
    }

    protected override void Run(Tensor input, FeatureMap output, MatrixProduct whole)
    {
        var (down, across) = ((output.Height + Tile - 1) / Tile, (output.Width + Tile - 1) / Tile);
        var map = new FeatureMap(input).Padded(1, (down * Tile) + 2, (across * Tile) + 2);
        whole.Weights = weights.Address();
        Cpu.Share(output.Images * down * across, (first, end) =>
        {
            var floats = (Points * (Plane(Inputs) + Plane(Outputs))) + (Points * Math.Max(Inputs, Outputs));
            var scratch = (float*)NativeMemory.AlignedAlloc((nuint)floats * sizeof(float), 64);
            for (; first < end; first += StripTiles)
                Strip(map, output, whole, first, Math.Min(StripTiles, end - first), scratch);
            NativeMemory.AlignedFree(scratch);
        });
    }

    /// <summary>Room for one point of a strip. The odd cache line puts the points in different cache sets.</summary>
    private static int Plane(int channels) => (StripTiles * channels) + 16;

    /// <summary>Bᵀ times six pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(float* from, nint fromStep, float* to, nint toStep, int channels)
    {
        for (var end = from + channels; from < end; from += Cpu.Lanes, to += Cpu.Lanes)
        {
            Vector<float> d0 = Vector.Load(from), d1 = Vector.Load(from + fromStep);
            Vector<float> d2 = Vector.Load(from + (2 * fromStep)), d3 = Vector.Load(from + (3 * fromStep));
            Vector<float> d4 = Vector.Load(from + (4 * fromStep)), d5 = Vector.Load(from + (5 * fromStep));
            Vector<float> even = d4 - (d2 * 4), odd = d3 - (d1 * 4), evenFar = d4 - d2, oddFar = (d3 - d1) * 2;
            (((d0 - d2) * 4) + evenFar).Store(to);
            (even + odd).Store(to + toStep);
            (even - odd).Store(to + (2 * toStep));
            (evenFar + oddFar).Store(to + (3 * toStep));
            (evenFar - oddFar).Store(to + (4 * toStep));
            (d5 - d3 - (oddFar * 2)).Store(to + (5 * toStep));
        }
    }

    /// <summary>Aᵀ times six points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(float* from, nint fromStep, float* to, nint toStep, int channels)
    {
        for (var end = from + channels; from < end; from += Cpu.Lanes, to += Cpu.Lanes)
        {
            Vector<float> m0 = Vector.Load(from), m1 = Vector.Load(from + fromStep);
            Vector<float> m2 = Vector.Load(from + (2 * fromStep)), m3 = Vector.Load(from + (3 * fromStep));
            Vector<float> m4 = Vector.Load(from + (4 * fromStep)), m5 = Vector.Load(from + (5 * fromStep));
            Vector<float> even = m1 + m2, odd = m1 - m2, evenFar = m3 + m4, oddFar = m3 - m4;
            (m0 + even + evenFar).Store(to);
            (odd + (oddFar * 2)).Store(to + toStep);
            (even + (evenFar * 4)).Store(to + (2 * toStep));
            (odd + (oddFar * 8) + m5).Store(to + (3 * toStep));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Strip(FeatureMap input, FeatureMap output, MatrixProduct whole, int first, int count, float* scratch)
    {
        var (inPlane, outPlane) = (Plane(Inputs), Plane(Outputs));
        float* points = scratch, products = points + (Points * inPlane), halfway = products + (Points * outPlane);
        Span<int> starts = stackalloc int[count];
        for (var tile = 0; tile < count; tile++)
        {
            var (image, top, left) = Corner(input, first + tile);
            var pixels = input.Values + input.Offset(image, top, left);
            starts[tile] = tile * Inputs;
            for (var x = 0; x < Side; x++)
                Spread(pixels + (x * Inputs), input.Width * Inputs, halfway + (x * Inputs), Side * Inputs, Inputs);
            for (var y = 0; y < Side; y++)
            {
                var target = points + (y * Side * inPlane) + starts[tile];
                Spread(halfway + (y * Side * Inputs), Inputs, target, inPlane, Inputs);
            }
        }
        for (var point = 0; point < Points; point++)
        {
            new MatrixProduct
            {
                Weights = whole.Weights + (point * Inputs * Outputs),
                Depth = Inputs,
                Width = Outputs,
                Output = products + (point * outPlane),
                Stride = Outputs,
            }.Run(points + (point * inPlane), starts);
        }
        var row = halfway + (Tile * Side * Outputs);
        for (var tile = 0; tile < count; tile++)
        {
            var (image, top, left) = Corner(input, first + tile);
            var sums = products + (tile * Outputs);
            for (var x = 0; x < Side; x++)
                Gather(sums + (x * outPlane), Side * outPlane, halfway + (x * Outputs), Side * Outputs, Outputs);
            for (var y = 0; y < Math.Min(Tile, output.Height - top); y++)
            {
                Gather(halfway + (y * Side * Outputs), Outputs, row, Outputs, Outputs);
                for (var x = 0; x < Math.Min(Tile, output.Width - left); x++)
                    Finish(row + (x * Outputs), whole, output.Offset(image, top + y, left + x));
            }
        }
    }

    private static (int Image, int Top, int Left) Corner(FeatureMap padded, int tile)
    {
        var (line, column) = Math.DivRem(tile, padded.Width / Tile);
        var (image, row) = Math.DivRem(line, padded.Height / Tile);
        return (image, row * Tile, column * Tile);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Finish(float* sums, in MatrixProduct whole, int pixel)
    {
        for (var channel = 0; channel < whole.Stride; channel += Cpu.Lanes)
        {
            var value = Vector.Load(sums + channel) + Vector.Load(whole.Bias + channel);
            if (whole.Addend is not null)
                value += Vector.Load(whole.Addend + pixel + channel);
            (whole.Rectify ? Cpu.Rectify(value) : value).Store(whole.Output + pixel + channel);
        }
    }
}
