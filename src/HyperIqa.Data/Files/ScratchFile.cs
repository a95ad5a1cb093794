namespace HyperIqa.Data.Files;

/// <summary>Room on disk for what would otherwise make memory grow with a run.</summary>
internal static class ScratchFile
{
    /// <summary>
    /// It lies beside the file that it is for, since no other folder need be writable. It loses its name at once, so
    /// that a kill leaves nothing behind.
    /// </summary>
    public static Stream Beside(string path)
    {
        if (AtomicFile.IsDevice(path))
            return new MemoryStream();
        var name = $"{Path.GetFullPath(path)}.{Path.GetRandomFileName()}";
        Directory.CreateDirectory(Path.GetDirectoryName(name)!);
        var file = new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(name);
        return file;
    }
}
