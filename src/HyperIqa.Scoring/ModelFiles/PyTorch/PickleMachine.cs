using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace HyperIqa.Scoring.ModelFiles.PyTorch;

/// <summary>A Python dict as a list. Its keys are never hashed, since one could be nested without end.</summary>
internal sealed class PickledDict : List<(object? Key, object? Value)>;

/// <summary>A function that a pickle may call.</summary>
internal delegate object? PickledFunction(object?[] arguments);

/// <summary>
/// Runs the part of Python's pickle protocols 2 to 5 that builds plain data: null, bool, long, BigInteger, double,
/// string, bytes, tuples (arrays), lists and dicts. It has no loop and no recursion, allocates no more than it reads,
/// and knows no name but those that <paramref name="findGlobal"/> gives it.
/// </summary>
/// <exception cref="InvalidDataException">The pickle is damaged, or over the limit.</exception>
internal sealed class PickleMachine(
    ReadOnlyMemory<byte> bytes, Func<string, object> findGlobal, Func<object?, object> findPersistent)
{
    // A tensor takes a few dozen, so this allows some twenty thousand tensors.
    private const int MaxSteps = 1_000_000;
    private const int MaxTextBytes = 1 << 20;

    private readonly List<object?> stack = [];
    private readonly Stack<int> marks = [];
    private readonly Dictionary<uint, object?> memo = [];
    private int steps;

    /// <summary>The names are those of Python's pickletools.</summary>
    private enum Op : byte
    {
        Mark = 0x28, EmptyTuple = 0x29, Stop = 0x2E, BinBytes = 0x42, ShortBinBytes = 0x43, BinFloat = 0x47,
        BinInt = 0x4A, BinInt1 = 0x4B, BinInt2 = 0x4D, None = 0x4E, BinPersId = 0x51, Reduce = 0x52,
        BinString = 0x54, ShortBinString = 0x55, BinUnicode = 0x58, EmptyList = 0x5D, Append = 0x61, Build = 0x62,
        Global = 0x63, Appends = 0x65, BinGet = 0x68, LongBinGet = 0x6A, BinPut = 0x71, LongBinPut = 0x72,
        SetItem = 0x73, Tuple = 0x74, SetItems = 0x75, EmptyDict = 0x7D, Proto = 0x80, Tuple1 = 0x85, Tuple2 = 0x86,
        Tuple3 = 0x87, NewTrue = 0x88, NewFalse = 0x89, Long1 = 0x8A, ShortBinUnicode = 0x8C, StackGlobal = 0x93,
        Memoize = 0x94, Frame = 0x95,
    }

    /// <summary>What follows the pickles that were read so far.</summary>
    public ReadOnlyMemory<byte> Rest { get; private set; } = bytes;

    public static InvalidDataException Damaged() => new("its list of tensors is damaged");

    public static T Expect<T>(object? value) => value is T expected ? expected : throw Damaged();

    /// <summary>Reads the next pickle.</summary>
    public object? Load()
    {
        memo.Clear();
        while ((Op)Byte() is var op and not Op.Stop)
        {
            Spend(1);
            if (!Change(op))
                stack.Add(Make(op));
        }
        return stack.Count == 1 && marks.Count == 0 ? Pop(1)[0] : throw Damaged();
    }

    /// <summary>Counts work against the limit, for a function that copies its arguments.</summary>
    public void Spend(int count)
    {
        if ((steps += count) > MaxSteps)
            throw new InvalidDataException("its list of tensors is too long to be a network's");
    }

    /// <summary>Runs an instruction that pushes nothing. False for any other.</summary>
    private bool Change(Op op)
    {
        switch (op)
        {
            case Op.Proto or Op.Frame:
                Take(op == Op.Proto ? 1u : 8u);
                return true;
            case Op.Mark:
                marks.Push(stack.Count);
                return true;
            case Op.BinPut or Op.LongBinPut or Op.Memoize:
                memo[op == Op.BinPut ? Byte() : op == Op.LongBinPut ? Length() : (uint)memo.Count] = Top();
                return true;
            case Op.Append or Op.Appends:
                var items = op == Op.Append ? Pop(1) : PopToMark();
                Expect<List<object?>>(Top()).AddRange(items);
                return true;
            case Op.SetItem or Op.SetItems:
                var pairs = (op == Op.SetItem ? Pop(2) : PopToMark()).Chunk(2);
                Expect<PickledDict>(Top()).AddRange(pairs.Select(
                    pair => pair is [var key, var value] ? (key, value) : throw Damaged()));
                return true;
            case Op.Build:
                // The attributes of a state dict hold only the versions of its modules.
                Pop(1);
                Expect<PickledDict>(Top());
                return true;
            default:
                return false;
        }
    }

    private object? Make(Op op) => op switch
    {
        Op.None => null,
        Op.NewTrue or Op.NewFalse => op == Op.NewTrue,
        Op.BinInt1 => (long)Byte(),
        Op.BinInt2 => (long)BinaryPrimitives.ReadUInt16LittleEndian(Take(2)),
        Op.BinInt => (long)BinaryPrimitives.ReadInt32LittleEndian(Take(4)),
        Op.Long1 => new BigInteger(Take(Byte())) is var big && big.GetBitLength() < 64 ? (object)(long)big : big,
        Op.BinFloat => BinaryPrimitives.ReadDoubleBigEndian(Take(8)),
        Op.ShortBinUnicode or Op.ShortBinString => Text(Byte()),
        Op.BinUnicode or Op.BinString => Text(Length()),
        Op.ShortBinBytes => Take(Byte()).ToArray(),
        Op.BinBytes => Take(Length()).ToArray(),
        Op.EmptyList => new List<object?>(),
        Op.EmptyDict => new PickledDict(),
        Op.EmptyTuple => Pop(0),
        Op.Tuple1 or Op.Tuple2 or Op.Tuple3 => Pop(op - Op.Tuple1 + 1),
        Op.Tuple => PopToMark(),
        Op.BinGet => Recall(Byte()),
        Op.LongBinGet => Recall(Length()),
        Op.Global => findGlobal($"{Line()}.{Line()}"),
        Op.StackGlobal => Pop(2) is [string module, string name] ? findGlobal($"{module}.{name}") : throw Damaged(),
        Op.Reduce => Pop(2) is [PickledFunction call, object?[] arguments] ? call(arguments) : throw Damaged(),
        Op.BinPersId => findPersistent(Pop(1)[0]),
        _ => throw new InvalidDataException($"it has the unexpected pickle instruction 0x{(byte)op:x2}"),
    };

    private object? Recall(uint key) => memo.TryGetValue(key, out var value) ? value : throw Damaged();

    private object? Top() => stack.Count > Floor() ? stack[^1] : throw Damaged();

    private int Floor() => marks.TryPeek(out var mark) ? mark : 0;

    private object?[] PopToMark() => marks.TryPop(out var mark) ? Pop(stack.Count - mark) : throw Damaged();

    private object?[] Pop(int count)
    {
        var start = stack.Count - count;
        if (start < Floor())
            throw Damaged();
        var items = new object?[count];
        stack.CopyTo(start, items, 0, count);
        stack.RemoveRange(start, count);
        return items;
    }

    private byte Byte() => Take(1)[0];

    private uint Length() => BinaryPrimitives.ReadUInt32LittleEndian(Take(4));

    private string Text(uint length) =>
        length <= MaxTextBytes ? Encoding.UTF8.GetString(Take(length)) : throw Damaged();

    private string Line() =>
        Rest.Span.IndexOf((byte)'\n') is >= 0 and < 200 and var end ? Text((uint)end + 1)[..^1] : throw Damaged();

    private ReadOnlySpan<byte> Take(uint count)
    {
        if (count > Rest.Length)
            throw new InvalidDataException("it is cut short");
        var taken = Rest.Span[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }
}
