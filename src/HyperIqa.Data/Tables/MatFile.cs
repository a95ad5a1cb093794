using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace HyperIqa.Data.Tables;

/// <summary>
/// Reads the part of MATLAB's level 5 MAT-file format that labels and parameters use: real arrays and cell arrays
/// of text, little-endian, compressed or not.
/// </summary>
internal sealed class MatFile
{
    public const int MaxUnpackedBytes = 64 << 20;
    private const int HeaderLength = 128;
    private const int CellClass = 1, CharClass = 4, FirstNumberClass = 6, LastNumberClass = 15, ComplexFlag = 0x800;

    private readonly string path;
    private readonly Dictionary<string, Matrix> variables = [];

    public MatFile(byte[] bytes, string path)
    {
        this.path = path;
        if (bytes.Length < HeaderLength || !bytes.AsSpan(124, 4).SequenceEqual("\0\u0001IM"u8))
        {
            throw new BiqaException(
                $"{path} is not a little-endian MATLAB 5 file. Use the publisher's file, or save it with -v7.");
        }

        var allowance = MaxUnpackedBytes;
        for (ReadOnlyMemory<byte> rest = bytes.AsMemory(HeaderLength); !rest.IsEmpty;)
        {
            var element = Next(ref rest);
            if (element.Kind == Kind.Compressed)
            {
                var unpacked = Unpack(element.Data, allowance);
                allowance -= unpacked.Length;
                element = Next(ref unpacked);
            }
            var matrix = ReadMatrix(element);
            variables[matrix.Name] = matrix;
        }
    }

    private enum Kind
    {
        Int8 = 1, UInt8 = 2, Int16 = 3, UInt16 = 4, Int32 = 5, UInt32 = 6, Single = 7, Double = 9,
        Int64 = 12, UInt64 = 13, Matrix = 14, Compressed = 15, Utf8 = 16, Utf16 = 17,
    }

    /// <summary>The variables that <see cref="Numbers"/> can give.</summary>
    public IEnumerable<string> NumberNames => variables.Keys.Where(name => variables[name].IsReal);

    public static MatFile Read(string path) => new(TableFile.Read(path), path);

    public double[] Numbers(string name)
    {
        var matrix = Variable(name);
        if (!matrix.IsReal)
            throw Damaged($"{name} does not hold real numbers");
        var body = matrix.Body;
        var (kind, data) = Next(ref body);

        // MATLAB stores doubles in the smallest type that holds them exactly.
        var values = kind switch
        {
            Kind.Int8 => Widen<sbyte>(data),
            Kind.UInt8 => Widen<byte>(data),
            Kind.Int16 => Widen<short>(data),
            Kind.UInt16 => Widen<ushort>(data),
            Kind.Int32 => Widen<int>(data),
            Kind.UInt32 => Widen<uint>(data),
            Kind.Int64 => Widen<long>(data),
            Kind.UInt64 => Widen<ulong>(data),
            Kind.Single => Widen<float>(data),
            Kind.Double => Widen<double>(data),
            _ => throw Damaged($"{name} has an unknown type of number"),
        };
        return values.Length == matrix.Count && values.All(double.IsFinite)
            ? values
            : throw Damaged($"{name} should hold {matrix.Count} finite numbers");
    }

    public List<string> Texts(string name)
    {
        var matrix = Variable(name);
        if (matrix.Class != CellClass)
            throw Damaged($"{name} is not a cell array");
        var texts = new List<string>();
        for (var body = matrix.Body; texts.Count < matrix.Count;)
            texts.Add(ReadText(ReadMatrix(Next(ref body))) ?? throw Damaged($"{name} holds more than names"));
        return texts;
    }

    private static double[] Widen<T>(ReadOnlyMemory<byte> data)
        where T : struct, System.Numerics.INumber<T> =>
        Array.ConvertAll(MemoryMarshal.Cast<byte, T>(data.Span).ToArray(), double.CreateTruncating);

    /// <summary>RFC 1950, §8.2.</summary>
    private static uint Adler32(byte[] bytes)
    {
        var (low, high) = (1u, 0u);
        foreach (var next in bytes)
        {
            low = (low + next) % 65521;
            high = (high + low) % 65521;
        }
        return high << 16 | low;
    }

    private string? ReadText(Matrix matrix)
    {
        if (matrix.Class != CharClass)
            return null;
        var body = matrix.Body;
        var (kind, data) = Next(ref body);
        var text = kind switch
        {
            Kind.Utf8 or Kind.Int8 or Kind.UInt8 => Encoding.UTF8.GetString(data.Span),
            Kind.Utf16 or Kind.UInt16 => Encoding.Unicode.GetString(data.Span),
            _ => "",
        };
        return text.Length == 0 || text.Any(char.IsControl) ? null : text;
    }

    private Matrix Variable(string name) =>
        variables.GetValueOrDefault(name) ?? throw Damaged($"it has no variable {name}");

    private Matrix ReadMatrix(Element element)
    {
        if (element.Kind != Kind.Matrix)
            throw Damaged("an array was expected");
        var body = element.Data;
        var (flags, sizes, name) = (Next(ref body).Data, Widen<int>(Next(ref body).Data), Next(ref body).Data);
        var count = sizes.Aggregate(1.0, (product, size) => product * size);
        if (flags.Length != 8 || sizes.Any(size => size < 0) || !(count <= MaxUnpackedBytes))
            throw Damaged("an array has an impossible size");
        return new Matrix(
            Encoding.ASCII.GetString(name.Span), BinaryPrimitives.ReadInt32LittleEndian(flags.Span), (int)count, body);
    }

    private Element Next(ref ReadOnlyMemory<byte> rest)
    {
        if (rest.Length < 8)
            throw Damaged("it is cut short");
        var tag = BinaryPrimitives.ReadUInt32LittleEndian(rest.Span);

        // Up to four bytes of data share the tag's eight, with their length in the upper half of the type.
        var isSmall = tag >> 16 != 0;
        var length = isSmall ? tag >> 16 : BinaryPrimitives.ReadUInt32LittleEndian(rest.Span[4..]);
        if (length > (isSmall ? 4 : rest.Length - 8))
            throw Damaged("it is cut short");
        var element = new Element((Kind)(tag & 0xFFFF), rest.Slice(isSmall ? 4 : 8, (int)length));
        var padded = element.Kind == Kind.Compressed ? (int)length : ((int)length + 7) & ~7;
        rest = rest[Math.Min(rest.Length, isSmall ? 8 : 8 + padded)..];
        return element;
    }

    private ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> packed, int allowance)
    {
        try
        {
            using var stream = new ZLibStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
            var bytes = TableFile.ReadAtMost(stream, allowance)
                ?? throw Damaged($"it unpacks to more than {MaxUnpackedBytes >> 20} MB");

            // ZLibStream skips the checksum, in silence, when damage hides the end of the data.
            return packed.Length >= 4 && Adler32(bytes) == BinaryPrimitives.ReadUInt32BigEndian(packed.Span[^4..])
                ? bytes
                : throw new InvalidDataException();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged("its compressed data is damaged");
        }
    }

    private BiqaException Damaged(string cause) => new($"{path} cannot be used: {cause}. Download it again.");

    private readonly record struct Element(Kind Kind, ReadOnlyMemory<byte> Data);

    private sealed record Matrix(string Name, int Flags, int Count, ReadOnlyMemory<byte> Body)
    {
        public int Class => Flags & 0xFF;

        public bool IsReal => Class is >= FirstNumberClass and <= LastNumberClass && (Flags & ComplexFlag) == 0;
    }
}
