using System.Runtime.InteropServices;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Runtime;

/// <summary>Moves numbers between libtorch and arrays.</summary>
internal static class Tensors
{
    /// <summary>As float32 on the CPU.</summary>
    public static Tensor From(StoredTensor stored)
    {
        if (stored.Type is not (ElementType.F32 or ElementType.F16))
            return From(stored.ToFloats(), stored.Shape);
        var tensor = empty(stored.Shape, TypeOf(stored.Type));
        stored.Data.Span.CopyTo(tensor.bytes);
        return tensor.to(ScalarType.Float32, disposeAfter: true);
    }

    public static Tensor From(ReadOnlySpan<float> values, params long[] shape)
    {
        var tensor = empty(shape, ScalarType.Float32);
        MemoryMarshal.AsBytes(values).CopyTo(tensor.bytes);
        return tensor;
    }

    /// <param name="rows">At least one, all of one length.</param>
    public static Tensor FromRows(float[][] rows)
    {
        var tensor = empty([rows.Length, rows[0].Length], ScalarType.Float32);
        var values = MemoryMarshal.Cast<byte, float>(tensor.bytes);
        for (var row = 0; row < rows.Length; row++)
            rows[row].CopyTo(values[(row * rows[0].Length)..]);
        return tensor;
    }

    /// <returns>[images, height, width, 3] bytes, of images that are all one size.</returns>
    public static Tensor From(IReadOnlyList<RgbImage> images)
    {
        var tensor = empty([images.Count, images[0].Height, images[0].Width, 3], ScalarType.Byte);
        for (var index = 0; index < images.Count; index++)
            images[index].Pixels.CopyTo(tensor.bytes[(index * images[0].Pixels.Length)..]);
        return tensor;
    }

    /// <param name="type">F32, F16, or I8 for whole numbers.</param>
    public static StoredTensor Store(this Tensor tensor, ElementType type = ElementType.F32)
    {
        using var scope = NewDisposeScope();
        return new StoredTensor(type, tensor.shape, tensor.detach().to(TypeOf(type), CPU).contiguous().bytes.ToArray());
    }

    public static float[] ToFloats(this Tensor tensor) => tensor.Store().ToFloats();

    private static ScalarType TypeOf(ElementType type) => type switch
    {
        ElementType.F16 => ScalarType.Float16,
        ElementType.I8 => ScalarType.Int8,
        _ => ScalarType.Float32,
    };
}
