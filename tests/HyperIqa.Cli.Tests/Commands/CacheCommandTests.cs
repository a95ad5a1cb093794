using HyperIqa.Core.Backbones;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class CacheCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void It_shows_the_features_and_clears_them_and_nothing_else()
    {
        folder.Write("features/key/a.safetensors", new string('x', 1000));
        var backbone = folder.Write(PretrainedBackbone.All[0].FileName, "weights");

        var before = Run("1.5").Json();
        var after = Run("", "--clear").Json();

        Assert.Equal((1e-6, 1.5), ((double)before["features_gb"]!, (double)before["limit_gb"]!));
        Assert.Equal((0, 20), ((int)after["feature_files"]!, (double)after["limit_gb"]!));
        Assert.True(File.Exists(backbone));
        Assert.Contains("Set it to a number of gigabytes", Run("lots").Errors);
    }

    private Outcome Run(string limit, params string[] arguments)
    {
        var command = Biqa.Command(["cache", "--format", "json", .. arguments]);
        command.Environment["BIQA_CACHE"] = folder.Root;
        command.Environment["BIQA_CACHE_LIMIT_GB"] = limit;
        return Biqa.Run(command);
    }
}
