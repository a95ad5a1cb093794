namespace HyperIqa.Tests;

/// <summary>Thirty tiny rated images with references, and runs on them as biqa 0.1 saved them.</summary>
internal static class FirstReleaseRuns
{
    /// <summary>Changes to deepbqa/quick with which it trains on them in a second.</summary>
    public static readonly string[] TinySettings =
    [
        "network.widths=2,2,2,2,2,2,2,2", "error.max_steps=2", "sensitivity.max_steps=2", "error.patch=64",
        "sensitivity.patch=64",
    ];

    /// <summary>Copies them, and points their records at the copy.</summary>
    public static void CopyTo(TempFolder folder)
    {
        var source = Repository.Fixture(Path.Combine("format-1", "runs"));
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var name = Path.GetRelativePath(source, file);
            if (Path.GetExtension(name) == ".json")
                folder.Write(name, File.ReadAllText(file).Replace("/tmp/runs-0.1", folder.Root.Replace('\\', '/')));
            else
                File.Copy(file, folder[name]);
        }
    }

    public static void Edit(string path, string from, string to)
    {
        var text = File.ReadAllText(path);
        Assert.Contains(from, text);
        File.WriteAllText(path, text.Replace(from, to));
    }
}
