namespace HyperIqa.Scoring.ModelFiles;

/// <summary>Named tensors and text metadata, whichever format they came from.</summary>
internal sealed record TensorFile(
    IReadOnlyDictionary<string, StoredTensor> Tensors,
    IReadOnlyDictionary<string, string> Metadata)
{
    /// <summary>The most that a file, or the tensors unpacked from it, may take.</summary>
    public const int MaxBytes = 1 << 30;

    /// <summary>Refuses a file that is missing or over the limit before any of it is read.</summary>
    public static FileStream Open(string path, long maxBytes = MaxBytes)
    {
        if (Directory.Exists(path))
            throw new BiqaException($"{path}: this is a folder. Name the file of weights inside it.");
        if (!File.Exists(path))
            throw new BiqaException($"{path}: there is no such file. Check the path.");
        var stream = File.OpenRead(path);
        var problem = !stream.CanSeek ? "weights cannot be read from a pipe. Save them to a file first."
            : stream.Length > maxBytes ? "the file is over the limit of 1 GiB for weights. Save the network alone."
            : null;
        if (problem is null)
            return stream;
        stream.Dispose();
        throw new BiqaException($"{path}: {problem}");
    }
}
