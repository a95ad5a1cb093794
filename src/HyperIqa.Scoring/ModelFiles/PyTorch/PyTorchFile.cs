using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Numerics;

namespace HyperIqa.Scoring.ModelFiles.PyTorch;

/// <summary>The two containers that <c>torch.save</c> writes. Nothing in a file is ever run.</summary>
internal static class PyTorchFile
{
    private const string PickleName = "data.pkl";
    private const long StreamVersion = 1001;
    private static readonly BigInteger StreamMagic =
        BigInteger.Parse("1950A86A20F9469CFC6C", NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    /// <summary>One folder with <c>data.pkl</c>, and <c>data/KEY</c> for each storage.</summary>
    public static TensorFile ReadZip(Stream stream, string name) => Explained(name, () =>
    {
        using var zip = FromZip(() => new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true));
        var index = FromZip(() => zip.Entries).FirstOrDefault(entry => entry.FullName.Split('/') is [_, PickleName])
            ?? throw new InvalidDataException($"it is a zip archive with no {PickleName}");
        var folder = index.FullName[..^PickleName.Length];
        var allowance = new Allowance(stream.Length);
        if (zip.GetEntry(folder + "byteorder") is { } order && !Inflate(order).AsSpan().SequenceEqual("little"u8))
            throw new InvalidDataException("it was not saved on a little-endian machine");

        var pickle = new TorchPickle(Inflate(index));
        var views = pickle.LoadTensors();
        var storages = pickle.Storages.Values.ToDictionary(
            storage => storage.Key,
            storage => zip.GetEntry($"{folder}data/{storage.Key}") is { } entry && entry.Length == storage.Bytes
                ? (ReadOnlyMemory<byte>)Inflate(entry)
                : throw WrongSize(storage));
        return Assemble(views, storages, stream.Length);

        byte[] Inflate(ZipArchiveEntry entry)
        {
            var bytes = new byte[allowance.Take(entry.Length)];
            return FromZip(() =>
            {
                using var content = entry.Open();
                content.ReadExactly(bytes);
                return bytes;
            });
        }
    });

    /// <summary>
    /// Five pickles: a magic number, a version, facts about the machine, the saved object, and the keys of its
    /// storages. Then each storage in that order, after its number of elements in eight bytes.
    /// </summary>
    public static TensorFile ReadStream(Stream stream, string name) => Explained(name, () =>
    {
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var pickle = new TorchPickle(bytes);
        if (!StreamMagic.Equals(pickle.Machine.Load()) || pickle.Machine.Load() is not StreamVersion)
            throw new InvalidDataException("it is a pickle that torch.save did not write");
        pickle.Machine.Load();
        var views = pickle.LoadTensors();
        var keys = PickleMachine.Expect<List<object?>>(pickle.Machine.Load());

        var rest = pickle.Machine.Rest;
        var storages = new Dictionary<string, ReadOnlyMemory<byte>>();
        foreach (var key in keys.Select(PickleMachine.Expect<string>))
        {
            var storage = pickle.Storages.GetValueOrDefault(key) ?? throw PickleMachine.Damaged();
            if (rest.Length < 8 + storage.Bytes)
                throw new InvalidDataException("it is cut short");
            if (BinaryPrimitives.ReadInt64LittleEndian(rest.Span) != storage.Count)
                throw WrongSize(storage);
            storages[key] = rest.Slice(8, (int)storage.Bytes);
            rest = rest[(8 + (int)storage.Bytes)..];
        }
        return Assemble(views, storages, bytes.Length);
    });

    private static TensorFile Assemble(
        Dictionary<string, TensorView> views, Dictionary<string, ReadOnlyMemory<byte>> storages, long fileBytes)
    {
        new Allowance(fileBytes).Take(views.Values.Sum(view => view.Bytes));
        var tensors = views.ToDictionary(
            pair => pair.Key,
            pair => storages.TryGetValue(pair.Value.Storage.Key, out var storage)
                ? pair.Value.Read(storage)
                : throw WrongSize(pair.Value.Storage));
        return new TensorFile(tensors, new Dictionary<string, string>());
    }

    private static InvalidDataException WrongSize(Storage storage) =>
        new($"the storage {storage.Key} is missing or does not hold the {storage.Bytes} bytes that it should");

    private static T FromZip<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        // An offset that points outside the file surfaces as whatever the stream throws for it.
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException)
        {
            throw new InvalidDataException("its zip archive is cut short or damaged", error);
        }
    }

    private static TensorFile Explained(string name, Func<TensorFile> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error)
        {
            throw new BiqaException(
                $"{name}: cannot be read as a PyTorch checkpoint: {error.Message}. "
                + "Copy it again, or save it anew with torch.save(model.state_dict(), path).", error);
        }
    }

    /// <summary>Stops a small file from growing large through compression, zero strides or shared storage.</summary>
    private sealed class Allowance(long fileBytes)
    {
        private long left = Math.Min(TensorFile.MaxBytes, 8 * fileBytes + (1 << 20));

        public int Take(long bytes)
        {
            if (bytes < 0 || bytes > left)
                throw new InvalidDataException("it would unpack to over 1 GiB or over eight times its size");
            left -= bytes;
            return (int)bytes;
        }
    }
}
