using HyperIqa.Data.Tables;
using HyperIqa.Scoring.ModelFiles.PyTorch;

namespace HyperIqa.Scoring.ModelFiles;

internal enum WeightsFormat
{
    Safetensors,

    /// <summary>What <c>torch.save</c> writes since PyTorch 1.6.</summary>
    PyTorchZip,

    /// <summary>What it wrote before: a row of pickles, then the storages.</summary>
    PyTorchStream,

    /// <summary>A MAT-file. Each real array becomes a tensor of one dimension.</summary>
    Matlab,
}

/// <summary>Reads weights in any of our formats, told apart by content and never by name.</summary>
internal static class WeightsFile
{
    public static TensorFile Read(string path)
    {
        using var stream = TensorFile.Open(path);
        return Read(stream, path);
    }

    /// <param name="name">What errors call the file.</param>
    public static TensorFile Read(Stream stream, string name) => FormatOf(stream, name) switch
    {
        WeightsFormat.PyTorchZip => PyTorchFile.ReadZip(stream, name),
        WeightsFormat.PyTorchStream => PyTorchFile.ReadStream(stream, name),
        WeightsFormat.Matlab => ReadMatlab(stream, name),
        _ => Safetensors.Read(stream, name),
    };

    public static WeightsFormat FormatOf(string path)
    {
        using var stream = TensorFile.Open(path);
        return FormatOf(stream, path);
    }

    /// <summary>Throws unless <paramref name="path"/> can be written without losing weights.</summary>
    public static void RefuseToReplace(string path)
    {
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
            throw new BiqaException($"\"{path}\" is not the name of a file. Give --output a file to write.");
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return;
        using var stream = File.OpenRead(path);
        if (Detect(Head(stream)) is not null)
            throw new BiqaException($"{path}: this file already holds weights. Delete it, or choose another --output.");
    }

    /// <summary>
    /// The tensors of the network that has one named <paramref name="identifyingTensor"/>, without whatever
    /// stands before their names, such as <c>state_dict.module.</c>. Null if there is none.
    /// </summary>
    public static TensorFile? Network(this TensorFile file, string identifyingTensor, string name)
    {
        var prefixes = file.Tensors.Keys
            .Where(key => key == identifyingTensor || key.EndsWith("." + identifyingTensor, StringComparison.Ordinal))
            .Select(key => key[..^identifyingTensor.Length])
            .ToList();
        if (prefixes.Count == 0)
            return null;
        // pyiqa may save a running average beside "params", and scores with "params".
        var prefix = prefixes.Count == 1 ? prefixes[0] : prefixes.Find(prefix => prefix == "params.")
            ?? throw new BiqaException(
                $"{name}: holds several networks, under \"{prefixes[0]}\" and \"{prefixes[1]}\". Save one alone.");
        return file with
        {
            Tensors = file.Tensors
                .Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal))
                .ToDictionary(pair => pair.Key[prefix.Length..], pair => pair.Value),
        };
    }

    private static TensorFile ReadMatlab(Stream stream, string name)
    {
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var file = new MatFile(bytes, name);
        return new TensorFile(
            file.NumberNames.ToDictionary(key => key, key => StoredTensor.FromDoubles(file.Numbers(key))),
            new Dictionary<string, string>());
    }

    private static WeightsFormat FormatOf(Stream stream, string name)
    {
        var start = Head(stream);
        if (Detect(start) is { } format)
            return format;
        var problem = start.IsEmpty ? "the file is empty. Copy or download it again."
            : start.StartsWith("version https://git-lfs"u8) ? "this is a Git LFS pointer. Run 'git lfs pull'."
            : start.TrimStart(" \t\r\n"u8).StartsWith("<"u8) ? "this is a web page. Download the file that it links to."
            : "this is neither a safetensors file nor a PyTorch checkpoint. Check the path, or copy the file again.";
        throw new BiqaException($"{name}: {problem}");
    }

    private static WeightsFormat? Detect(ReadOnlySpan<byte> start) => start switch
    {
        [_, _, _, _, 0, 0, 0, 0, (byte)'{', ..] => WeightsFormat.Safetensors,
        [(byte)'P', (byte)'K', 3, 4, ..] => WeightsFormat.PyTorchZip,
        [0x80, >= 2 and <= 5, ..] => WeightsFormat.PyTorchStream,
        _ when start.StartsWith("MATLAB "u8) => WeightsFormat.Matlab,
        _ => null,
    };

    private static ReadOnlySpan<byte> Head(Stream stream)
    {
        var start = new byte[32];
        var count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start.AsSpan(0, count);
    }
}
