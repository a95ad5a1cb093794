namespace HyperIqa.Scoring.ModelFiles.PyTorch;

/// <summary>A flat run of elements in the file, which several tensors may share.</summary>
internal sealed record Storage(string Key, ElementType Type, long Count)
{
    public long Bytes => Count * Type.Bytes();
}

/// <summary>A tensor as PyTorch saves it. The offset and strides count elements of the storage.</summary>
internal sealed class TensorView
{
    private readonly long offset;
    private readonly long[] shape;
    private readonly long[] strides;
    private readonly long count;

    /// <exception cref="InvalidDataException">An element would lie outside the storage.</exception>
    public TensorView(Storage storage, long offset, long[] shape, long[] strides)
    {
        (Storage, this.offset, this.shape, this.strides) = (storage, offset, shape, strides);
        count = StoredTensor.CountOf(shape);
        if (count < 0 || offset < 0 || strides.Length != shape.Length || strides.Any(stride => stride < 0))
            throw new InvalidDataException("a tensor has an impossible shape");
        var last = shape.Zip(strides).Aggregate(
            (Int128)offset, (sum, axis) => sum + (Int128)(axis.First - 1) * axis.Second);
        if (count > 0 && last >= storage.Count)
            throw new InvalidDataException("a tensor reaches past the end of its storage");
    }

    public Storage Storage { get; }

    public long Bytes => count * Storage.Type.Bytes();

    /// <param name="storage">The bytes of <see cref="Storage"/>.</param>
    public StoredTensor Read(ReadOnlyMemory<byte> storage)
    {
        if (count == 0)
            return new StoredTensor(Storage.Type, shape, ReadOnlyMemory<byte>.Empty);

        // The last axes that are already in row-major order are copied as one run; if all are, nothing is copied.
        var outerAxes = shape.Length;
        long run = 1;
        while (outerAxes > 0 && (shape[outerAxes - 1] == 1 || strides[outerAxes - 1] == run))
            run *= shape[--outerAxes];
        var size = Storage.Type.Bytes();
        var runBytes = (int)run * size;
        if (outerAxes == 0)
            return new StoredTensor(Storage.Type, shape, storage.Slice((int)offset * size, runBytes));

        var data = new byte[Bytes];
        var source = storage.Span;
        for (var index = 0; index < count / run; index++)
            source.Slice((int)StartOf(index, outerAxes) * size, runBytes).CopyTo(data.AsSpan(index * runBytes));
        return new StoredTensor(Storage.Type, shape, data);
    }

    private long StartOf(long index, int axes)
    {
        var start = offset;
        for (var axis = axes - 1; axis >= 0; axis--)
        {
            (index, var position) = Math.DivRem(index, shape[axis]);
            start += position * strides[axis];
        }
        return start;
    }
}
