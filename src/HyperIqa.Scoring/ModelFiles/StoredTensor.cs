using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>A tensor as a file holds it: row-major, with no gaps, little-endian. It needs no libtorch.</summary>
internal sealed record StoredTensor(ElementType Type, long[] Shape, ReadOnlyMemory<byte> Data)
{
    public const int MaxRank = 8;

    /// <summary>Each float16 by its bits. In a new process, casts and TensorPrimitives take twice as long.</summary>
    private static readonly float[] Halves =
        [.. Enumerable.Range(0, 1 << 16).Select(bits => (float)BitConverter.UInt16BitsToHalf((ushort)bits))];

    public int Count => Data.Length / Type.Bytes();

    /// <summary>Rounds to the nearest value of a narrower <paramref name="type"/>, ties to even.</summary>
    public static StoredTensor FromFloats(float[] values, long[] shape, ElementType type = ElementType.F32)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, CountOf(shape));
        var data = type switch
        {
            ElementType.F32 => BytesOf(values),
            ElementType.F16 => BytesOf(Array.ConvertAll(values, value => (Half)value)),
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "Only F32 and F16 are written."),
        };
        return new StoredTensor(type, shape, data);
    }

    public static StoredTensor FromDoubles(double[] values) => new(ElementType.F64, [values.Length], BytesOf(values));

    /// <summary>The number of elements, or −1 for a shape that no file within our limits can hold.</summary>
    public static long CountOf(IReadOnlyCollection<long> shape)
    {
        if (shape.Count > MaxRank || shape.Any(side => side is < 0 or > int.MaxValue))
            return -1;
        if (shape.Contains(0))
            return 0;
        long count = 1;
        foreach (var side in shape)
        {
            if ((count *= side) > int.MaxValue)
                return -1;
        }
        return count;
    }

    public float[] ToFloats() => Type switch
    {
        ElementType.F32 => MemoryMarshal.Cast<byte, float>(Data.Span).ToArray(),
        ElementType.F64 => Convert<double>(value => (float)value),
        ElementType.F16 => Widen(MemoryMarshal.Cast<byte, ushort>(Data.Span)),
        ElementType.BF16 => Convert<ushort>(bits => BitConverter.Int32BitsToSingle(bits << 16)),
        ElementType.I64 => Convert<long>(value => value),
        ElementType.I32 => Convert<int>(value => value),
        ElementType.I16 => Convert<short>(value => value),
        ElementType.I8 => Convert<sbyte>(value => value),
        _ => Convert<byte>(value => value),
    };

    public double[] ToDoubles() => Type == ElementType.F64
        ? MemoryMarshal.Cast<byte, double>(Data.Span).ToArray()
        : Array.ConvertAll(ToFloats(), value => (double)value);

    private float[] Convert<T>(Func<T, float> convert)
        where T : unmanaged
    {
        var source = MemoryMarshal.Cast<byte, T>(Data.Span);
        var values = new float[source.Length];
        for (var index = 0; index < values.Length; index++)
            values[index] = convert(source[index]);
        return values;
    }

    private static byte[] BytesOf<T>(T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Widen(ReadOnlySpan<ushort> bits)
    {
        var values = GC.AllocateUninitializedArray<float>(bits.Length);
        var table = Halves;
        for (var index = 0; index < values.Length; index++)
            values[index] = table[bits[index]];
        return values;
    }
}
