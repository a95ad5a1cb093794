using System.Runtime.InteropServices;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>A tensor as a file holds it: row-major, with no gaps, little-endian. It needs no libtorch.</summary>
internal sealed record StoredTensor(ElementType Type, long[] Shape, ReadOnlyMemory<byte> Data)
{
    public const int MaxRank = 8;

    public int Count => Data.Length / Type.Bytes();

    /// <summary>Rounds to the nearest value of a narrower <paramref name="type"/>, ties to even.</summary>
    public static StoredTensor FromFloats(float[] values, long[] shape, ElementType type = ElementType.F32)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, CountOf(shape));
        var data = type switch
        {
            ElementType.F32 => BytesOf(values),
            ElementType.F64 => BytesOf(Array.ConvertAll(values, value => (double)value)),
            ElementType.F16 => BytesOf(Array.ConvertAll(values, value => (Half)value)),
            ElementType.BF16 => BytesOf(Array.ConvertAll(values, ToBFloat16)),
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "Not a floating-point type."),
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
        ElementType.F16 => Float16.Widen(MemoryMarshal.Cast<byte, Half>(Data.Span)),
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

    private static ushort ToBFloat16(float value)
    {
        var bits = BitConverter.SingleToUInt32Bits(value);
        return float.IsNaN(value) ? (ushort)0x7FC0 : (ushort)((bits + 0x7FFF + ((bits >> 16) & 1)) >> 16);
    }
}
