namespace HyperIqa.Tests;

/// <summary>An empty folder that goes away with the test.</summary>
internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("biqa-test-").FullName;

    /// <summary>The full path of <paramref name="name"/>, with its parent folders made.</summary>
    public string this[string name]
    {
        get
        {
            var path = Path.GetFullPath(Path.Combine(Root, name));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return path;
        }
    }

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
