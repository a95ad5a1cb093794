using System.IO.Compression;

namespace HyperIqa.Tests;

/// <summary>Small models as a release saved them. Their backbones repeat a pattern, so they compress well.</summary>
internal static class SavedModel
{
    /// <returns>The path of the unpacked model.</returns>
    public static string Unpack(TempFolder folder, string name, int format = 1)
    {
        var path = folder[$"{name}.safetensors"];
        using var packed = File.OpenRead(
            Repository.Fixture(Path.Combine($"format-{format}", $"{name}.safetensors.gz")));
        using var bytes = new GZipStream(packed, CompressionMode.Decompress);
        using var file = File.Create(path);
        bytes.CopyTo(file);
        return path;
    }
}
