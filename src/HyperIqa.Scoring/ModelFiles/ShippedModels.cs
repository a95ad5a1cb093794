namespace HyperIqa.Scoring.ModelFiles;

/// <summary>The models that lie beside each program, and the names that they go by.</summary>
internal static class ShippedModels
{
    /// <summary>The default model, of the kernel method.</summary>
    public const string Builtin = "builtin";

    /// <summary>A trained HyperIQA. It was the default model of biqa 0.2.</summary>
    public const string HyperIqa = "hyperiqa";

    /// <summary>How its SHA-256 starts. Score files name it so, and its file therefore never changes.</summary>
    public const string HyperIqaHash = "1d8cacda526c";

    /// <summary>The <see cref="Checksum"/> that its file has no room for.</summary>
    private const string HyperIqaChecksum = "crc32c:00e410af";

    public static bool IsName(string name) => name is Builtin or HyperIqa;

    /// <summary>Whether what a user typed means a shipped model. A file or a run of that name wins.</summary>
    public static bool IsMeant(string name) => IsName(name) && !ModelFile.Exists(name);

    public static string PathOf(string name) => File.Exists(Place(name))
        ? Place(name)
        : throw new BiqaException(
            $"{Place(name)}: the model {name} is missing. Install biqa again, or name another model."
            + (name == HyperIqa ? " The Python package leaves it out: give the path of a clone's copy." : ""));

    /// <returns>What a file without a checksum of its own must give, or null if that is not known.</returns>
    public static string? ChecksumOf(string path) => path == Place(HyperIqa) ? HyperIqaChecksum : null;

    private static string Place(string name) => Path.Combine(AppContext.BaseDirectory, "models", $"{name}.safetensors");
}
