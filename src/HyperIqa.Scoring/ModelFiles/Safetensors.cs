using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HyperIqa.Data.Files;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>
/// The safetensors format: the header's length in eight bytes, a JSON header, then each tensor's bytes with no gaps.
/// </summary>
internal static class Safetensors
{
    private const string MetadataKey = "__metadata__";
    private const int MaxHeaderBytes = 16 << 20;

    private sealed record Entry(string Name, ElementType Type, long[] Shape, long Start, long End);

    public static TensorFile Read(string path)
    {
        using var stream = TensorFile.Open(path);
        return Read(stream, path);
    }

    /// <param name="name">What errors call the file.</param>
    public static TensorFile Read(Stream stream, string name)
    {
        var (entries, metadata) = ReadHeader(stream, name);
        return new TensorFile(ReadTensors(stream, entries), metadata);
    }

    /// <summary>Reads some of the tensors of a file of any size.</summary>
    public static Dictionary<string, StoredTensor> ReadSome(string path, Func<string, bool> isWanted)
    {
        using var stream = TensorFile.Open(path, long.MaxValue);
        var entries = ReadHeader(stream, path).Entries.FindAll(entry => isWanted(entry.Name));
        return entries.Sum(entry => entry.End - entry.Start) <= TensorFile.MaxBytes
            ? ReadTensors(stream, entries)
            : throw new BiqaException($"{path}: the weights that are needed are over the limit of 1 GiB. Use fewer.");
    }

    /// <summary>Equal contents give equal bytes, whatever the order of the dictionaries.</summary>
    public static void Write(string path, TensorFile file) => AtomicFile.Write(path, stream => Write(stream, file));

    public static void Write(Stream stream, TensorFile file)
    {
        // Widest first, after a header padded to eight bytes, keeps each tensor aligned for readers that map the file.
        var tensors = file.Tensors
            .OrderByDescending(pair => pair.Value.Type.Bytes())
            .ThenBy(pair => pair.Key, StringComparer.Ordinal)
            .ToList();
        var json = Header(tensors, file.Metadata).ToJsonString();
        var header = Encoding.ASCII.GetBytes(json.PadRight((json.Length + 7) / 8 * 8));
        stream.Write(BitConverter.GetBytes((long)header.Length));
        stream.Write(header);
        foreach (var (_, tensor) in tensors)
            stream.Write(tensor.Data.Span);
    }

    /// <param name="stream">At the end of the header.</param>
    private static Dictionary<string, StoredTensor> ReadTensors(Stream stream, List<Entry> entries)
    {
        var start = stream.Position;
        var tensors = new Dictionary<string, StoredTensor>();
        foreach (var entry in entries)
        {
            var data = GC.AllocateUninitializedArray<byte>((int)(entry.End - entry.Start));
            stream.Position = start + entry.Start;
            stream.ReadExactly(data);
            tensors.Add(entry.Name, new StoredTensor(entry.Type, entry.Shape, data));
        }
        return tensors;
    }

    private static JsonObject Header(
        List<KeyValuePair<string, StoredTensor>> tensors, IReadOnlyDictionary<string, string> metadata)
    {
        var texts = metadata.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value));
        var header = new JsonObject { [MetadataKey] = new JsonObject(texts) };
        long offset = 0;
        foreach (var (name, tensor) in tensors)
        {
            if (StoredTensor.CountOf(tensor.Shape) * tensor.Type.Bytes() != tensor.Data.Length)
                throw new ArgumentException($"The data of {name} does not fill its shape.", nameof(tensors));
            header[name] = new JsonObject
            {
                ["dtype"] = tensor.Type.ToString(),
                ["shape"] = new JsonArray([.. tensor.Shape.Select(side => (JsonNode)side)]),
                ["data_offsets"] = new JsonArray(offset, offset += tensor.Data.Length),
            };
        }
        return header;
    }

    private static (List<Entry> Entries, Dictionary<string, string> Metadata) ReadHeader(Stream stream, string name)
    {
        try
        {
            var (entries, metadata) = ParseHeader(ReadHeaderBytes(stream));
            entries = [.. entries.OrderBy(entry => entry.Start).ThenBy(entry => entry.End)];
            CheckOffsets(entries, stream.Length - stream.Position);
            return (entries, metadata);
        }
        catch (Exception error) when (error is InvalidDataException or JsonException or InvalidOperationException
            or KeyNotFoundException or FormatException)
        {
            var cause = error is InvalidDataException ? error.Message : "its header is damaged";
            throw new BiqaException(
                $"{name}: cannot be read as a safetensors file: {cause}. Copy or download it again.", error);
        }
    }

    private static byte[] ReadHeaderBytes(Stream stream)
    {
        Span<byte> start = stackalloc byte[8];
        if (stream.ReadAtLeast(start, 8, throwOnEndOfStream: false) < 8)
            throw new InvalidDataException(stream.Length == 0 ? "it is empty" : "it is cut short");
        var length = BinaryPrimitives.ReadUInt64LittleEndian(start);
        if (length > MaxHeaderBytes)
            throw new InvalidDataException("it does not start with a header of at most 16 MiB");
        if ((long)length > stream.Length - 8)
            throw new InvalidDataException("it is cut short");
        var header = new byte[length];
        stream.ReadExactly(header);
        return header;
    }

    private static (List<Entry>, Dictionary<string, string>) ParseHeader(byte[] header)
    {
        using var json = JsonDocument.Parse(header, new JsonDocumentOptions { AllowDuplicateProperties = false });
        var entries = new List<Entry>();
        var metadata = new Dictionary<string, string>();
        foreach (var property in json.RootElement.EnumerateObject())
        {
            if (property.Name != MetadataKey)
                entries.Add(ParseEntry(property.Name, property.Value));
            else if (property.Value.ValueKind != JsonValueKind.Null)
                metadata = property.Value.EnumerateObject().ToDictionary(
                    item => item.Name, item => item.Value.GetString() ?? throw new FormatException());
        }
        return (entries, metadata);
    }

    private static Entry ParseEntry(string name, JsonElement json)
    {
        var typeName = json.GetProperty("dtype").GetString();
        if (!Enum.GetNames<ElementType>().Contains(typeName))
            throw new InvalidDataException($"the tensor {name} has the unknown type \"{typeName}\"");
        var type = Enum.Parse<ElementType>(typeName!);
        var shape = Numbers("shape");
        var count = StoredTensor.CountOf(shape);
        if (count < 0 || Numbers("data_offsets") is not [>= 0 and var start, >= 0 and var end]
            || end - start != count * type.Bytes())
            throw new InvalidDataException($"the shape of the tensor {name} does not fit its data");
        return new Entry(name, type, shape, start, end);

        long[] Numbers(string key) => [.. json.GetProperty(key).EnumerateArray().Select(number => number.GetInt64())];
    }

    private static void CheckOffsets(List<Entry> entries, long dataBytes)
    {
        long offset = 0;
        foreach (var entry in entries)
        {
            if (entry.Start != offset)
                throw new InvalidDataException($"the tensor {entry.Name} does not start where the one before ends");
            offset = entry.End;
        }
        if (offset != dataBytes)
            throw new InvalidDataException(offset > dataBytes ? "it is cut short" : "it goes on after its last tensor");
    }
}
