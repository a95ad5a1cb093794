using System.Globalization;
using static HyperIqa.Scoring.ModelFiles.PyTorch.PickleMachine;

namespace HyperIqa.Scoring.ModelFiles.PyTorch;

/// <summary>The few names that a saved state dict may use, and what each builds. Any other name is refused.</summary>
internal sealed class TorchPickle
{
    private const int MaxDepth = 16;
    private const int MaxNameLength = 400;

    private readonly Dictionary<string, Storage> storages = [];

    public TorchPickle(ReadOnlyMemory<byte> bytes) => Machine = new PickleMachine(bytes, FindGlobal, FindStorage);

    public PickleMachine Machine { get; }

    /// <summary>Each storage that the pickles have named so far, by its key.</summary>
    public IReadOnlyDictionary<string, Storage> Storages => storages;

    /// <summary>Reads the next pickle. A tensor's name is the keys that lead to it, joined by dots.</summary>
    public Dictionary<string, TensorView> LoadTensors()
    {
        var tensors = new Dictionary<string, TensorView>();
        Collect(Machine.Load(), "", 0);
        return tensors;

        // A container can hold itself, or the same one many times over, so depth and steps are both counted.
        void Collect(object? value, string name, int depth)
        {
            Machine.Spend(1 + name.Length / 32);
            if (depth > MaxDepth || name.Length > MaxNameLength)
                throw new InvalidDataException("its containers are nested too deeply, or a name is too long");
            if (value is TensorView tensor && !tensors.TryAdd(name, tensor))
                throw new InvalidDataException($"it has two tensors named {name}");
            foreach (var (key, item) in ItemsOf(value))
            {
                var part = key is string or long ? Convert.ToString(key, CultureInfo.InvariantCulture)! : "?";
                Collect(item, depth == 0 ? part : $"{name}.{part}", depth + 1);
            }
        }
    }

    private static IEnumerable<(object? Key, object? Value)> ItemsOf(object? value) => value switch
    {
        PickledDict dict => dict,
        IEnumerable<object?> items => items.Select((item, index) => ((object?)(long)index, item)),
        _ => [],
    };

    private object FindGlobal(string name) => name switch
    {
        "collections.OrderedDict" => new PickledFunction(OrderedDict),
        "torch._utils._rebuild_tensor" or "torch._utils._rebuild_tensor_v2" => new PickledFunction(Tensor),
        "torch._utils._rebuild_parameter" or "torch.Size" =>
            new PickledFunction(arguments => arguments is [var inner, ..] ? inner : throw Damaged()),
        "torch.DoubleStorage" => ElementType.F64,
        "torch.FloatStorage" => ElementType.F32,
        "torch.HalfStorage" => ElementType.F16,
        "torch.BFloat16Storage" => ElementType.BF16,
        "torch.LongStorage" => ElementType.I64,
        "torch.IntStorage" => ElementType.I32,
        "torch.ShortStorage" => ElementType.I16,
        "torch.CharStorage" => ElementType.I8,
        "torch.ByteStorage" => ElementType.U8,
        "torch.BoolStorage" => ElementType.BOOL,
        _ => throw new InvalidDataException(
            $"it needs Python's {name[..Math.Min(name.Length, 100)]}, and biqa builds only tensors and plain data"),
    };

    private PickledDict OrderedDict(object?[] arguments)
    {
        var dict = new PickledDict();
        // Python 2 passes the items as a list of pairs. Python 3 sets them afterwards.
        foreach (var pair in arguments is [] ? [] : Expect<List<object?>>(arguments[0]))
        {
            Machine.Spend(1);
            dict.Add(pair is IReadOnlyList<object?> and [var key, var value] ? (key, value) : throw Damaged());
        }
        return dict;
    }

    private static TensorView Tensor(object?[] arguments)
    {
        if (arguments is not [Storage storage, long offset, object?[] shape, object?[] strides, ..])
            throw Damaged();
        // The seventh argument holds flags such as "negate on reading".
        if (arguments is [_, _, _, _, _, _, PickledDict { Count: > 0 }, ..])
            throw new InvalidDataException("a tensor is a negated or conjugate view");
        return new TensorView(storage, offset, Numbers(shape), Numbers(strides));

        static long[] Numbers(object?[] items) => items.Length <= StoredTensor.MaxRank
            ? Array.ConvertAll(items, Expect<long>)
            : throw new InvalidDataException($"a tensor has more than {StoredTensor.MaxRank} axes");
    }

    // The fourth item is the device, such as "cuda:0", which makes no difference to the bytes.
    private Storage FindStorage(object? id)
    {
        if (id is not object?[] fields
            || fields is not ["storage", ElementType type, string { Length: < 100 } key, string, long count, ..]
            || count is < 0 or > int.MaxValue)
            throw Damaged();
        if (fields is [_, _, _, _, _, not null, ..])
            throw new InvalidDataException("it has a view of a storage, which PyTorch dropped in 2018");
        var storage = new Storage(key, type, count);
        return storages.TryAdd(key, storage) || storages[key] == storage
            ? storage
            : throw new InvalidDataException($"it gives the storage {key} two sizes or types");
    }
}
