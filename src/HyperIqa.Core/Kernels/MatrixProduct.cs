using System.Numerics;
using System.Runtime.CompilerServices;

namespace HyperIqa.Core.Kernels;

/// <summary>
/// Rows of inputs times a block of weights, with the bias, shortcut and ReLU done while the sums are in registers.
/// The weights lie in panels, [width / <see cref="Panel"/>, depth, <see cref="Panel"/>], and so are read in order.
/// </summary>
internal unsafe struct MatrixProduct
{
    /// <summary>Six rows of two vectors leave four of AVX2's sixteen registers for the factors.</summary>
    public const int Rows = 6;

    /// <summary>A page, since the processor's own prefetching stops at the end of each.</summary>
    private const int WeightsAhead = 1024;

    public float* Weights;

    /// <summary>How many inputs of each row are read, and how many outputs are written.</summary>
    public int Depth, Width;

    /// <summary>[rows, <see cref="Stride"/>]</summary>
    public float* Output;

    public int Stride;

    /// <summary>Null, or added to each row.</summary>
    public float* Bias;

    /// <summary>Null, or laid out like the output and added to it. It may be the output itself.</summary>
    public float* Addend;

    public bool Rectify;

    public static int Panel => 2 * Cpu.Lanes;

    /// <param name="starts">Where each row starts, from <paramref name="input"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run(float* input, ReadOnlySpan<int> starts)
    {
        Span<nint> inputs = stackalloc nint[Rows], outputs = stackalloc nint[Rows];
        for (var first = 0; first < starts.Length; first += Rows)
        {
            for (var index = 0; index < Rows; index++)
            {
                // Past the end, the last row is computed again.
                var row = Math.Min(first + index, starts.Length - 1);
                inputs[index] = (nint)(input + starts[row]);
                outputs[index] = (nint)row * Stride;
            }
            for (var column = 0; column < Width; column += Panel)
                Tile(inputs, outputs, column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Tile(ReadOnlySpan<nint> inputs, ReadOnlySpan<nint> outputs, int column)
    {
        Sums s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
        float* r0 = (float*)inputs[0], r1 = (float*)inputs[1], r2 = (float*)inputs[2];
        float* r3 = (float*)inputs[3], r4 = (float*)inputs[4], r5 = (float*)inputs[5];
        // These are far apart, so the processor does not foresee them. They arrive while the sums are made.
        foreach (var offset in outputs)
        {
            Cpu.Prefetch(Output + column + offset);
            if (Addend is not null)
                Cpu.Prefetch(Addend + column + offset);
        }
        var weights = Weights + (column * Depth);
        for (nint k = 0, depth = Depth; k < depth; k++, weights += Panel)
        {
            Cpu.Prefetch(weights + WeightsAhead);
            var left = Vector.Load(weights);
            var right = Vector.Load(weights + Cpu.Lanes);
            s0.Add(r0[k], left, right);
            s1.Add(r1[k], left, right);
            s2.Add(r2[k], left, right);
            s3.Add(r3[k], left, right);
            s4.Add(r4[k], left, right);
            s5.Add(r5[k], left, right);
        }
        if (Bias is not null)
        {
            var bias = Bias + column;
            s0.Add(bias);
            s1.Add(bias);
            s2.Add(bias);
            s3.Add(bias);
            s4.Add(bias);
            s5.Add(bias);
        }
        if (Addend is not null)
        {
            var addend = Addend + column;
            s0.Add(addend + outputs[0]);
            s1.Add(addend + outputs[1]);
            s2.Add(addend + outputs[2]);
            s3.Add(addend + outputs[3]);
            s4.Add(addend + outputs[4]);
            s5.Add(addend + outputs[5]);
        }
        var output = Output + column;
        s0.Store(output + outputs[0], Rectify);
        s1.Store(output + outputs[1], Rectify);
        s2.Store(output + outputs[2], Rectify);
        s3.Store(output + outputs[3], Rectify);
        s4.Store(output + outputs[4], Rectify);
        s5.Store(output + outputs[5], Rectify);
    }

    /// <summary>One row of one panel.</summary>
    private struct Sums
    {
        private Vector<float> left, right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float input, Vector<float> leftWeights, Vector<float> rightWeights)
        {
            var factor = new Vector<float>(input);
            left = Vector.FusedMultiplyAdd(factor, leftWeights, left);
            right = Vector.FusedMultiplyAdd(factor, rightWeights, right);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float* values)
        {
            left += Vector.Load(values);
            right += Vector.Load(values + Cpu.Lanes);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* output, bool rectify)
        {
            (rectify ? Cpu.Rectify(left) : left).Store(output);
            (rectify ? Cpu.Rectify(right) : right).Store(output + Cpu.Lanes);
        }
    }
}
