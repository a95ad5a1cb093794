using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>
/// Widens float16 to float32, exactly. <c>TensorPrimitives</c> can do so too, but its first calls run unoptimised, and
/// then take longer over a model's weights than the network takes over a photo.
/// </summary>
internal static class Float16
{
    private const uint SignBit = 0x8000, InfinityBits = 0x7C00, SmallestNormalBits = 0x0400;

    /// <summary>The gap between the two types' exponent biases, in the place of a float32's exponent.</summary>
    private const uint BiasGap = (127 - 15) << 23;

    private const int ExtraFractionBits = 23 - 10;
    private const float SubnormalStep = 1f / (1 << 24);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Widen(ReadOnlySpan<Half> halves)
    {
        var values = GC.AllocateUninitializedArray<float>(halves.Length);
        var narrow = MemoryMarshal.Cast<Half, Vector<ushort>>(halves);
        var wide = MemoryMarshal.Cast<float, Vector<uint>>(values.AsSpan());
        for (var index = 0; index < narrow.Length; index++)
        {
            wide[2 * index] = WidenBits(Vector.WidenLower(narrow[index]));
            wide[(2 * index) + 1] = WidenBits(Vector.WidenUpper(narrow[index]));
        }
        for (var index = narrow.Length * Vector<ushort>.Count; index < values.Length; index++)
            values[index] = (float)halves[index];
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> WidenBits(Vector<uint> bits)
    {
        var size = bits & new Vector<uint>(SignBit - 1);
        var normal = (size << ExtraFractionBits) + new Vector<uint>(BiasGap);

        // Infinity and NaN have every bit of the exponent set, which takes the gap a second time.
        normal += Vector.GreaterThanOrEqual(size, new Vector<uint>(InfinityBits)) & new Vector<uint>(BiasGap);
        var subnormal = Vector.AsVectorUInt32(Vector.ConvertToSingle(Vector.AsVectorInt32(size)) * SubnormalStep);
        var isSubnormal = Vector.LessThan(size, new Vector<uint>(SmallestNormalBits));
        return Vector.ConditionalSelect(isSubnormal, subnormal, normal) | ((bits & new Vector<uint>(SignBit)) << 16);
    }
}
