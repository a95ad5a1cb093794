using HyperIqa.Core.Runtime;

namespace HyperIqa.Core.Tests.Runtime;

public sealed class FeatureCacheTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly FeatureCache cache;

    /// <summary>Three files of ten bytes, of which the limit holds two.</summary>
    public FeatureCacheTests()
    {
        cache = new FeatureCache(folder.Root, Limit: 25);
        foreach (var (age, name) in "b/new a/middle a/old".Split().Index())
            File.SetLastWriteTimeUtc(folder.Write($"{name}.safetensors", "0123456789"), DateTime.UtcNow.AddDays(~age));
    }

    private IEnumerable<string> Kept => cache.Files().Select(file => file.Name.Split('.')[0]).Order();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void What_was_used_longest_ago_goes_once_the_training_ends()
    {
        var during = cache.Hold(
            () =>
            {
                FeatureCache.TryRead(folder["a/old.safetensors"]);
                return Kept.Count();
            },
            default);

        Assert.Equal(3, during);
        Assert.Equal(["new", "old"], Kept);
    }

    [Fact]
    public void Nothing_goes_while_another_training_holds_the_cache()
    {
        var (cleared, count) = cache.Hold(() => (cache.Hold(() => cache.TrimTo(0), default), Kept.Count()), default);

        Assert.Equal((false, 3), (cleared, count));
        Assert.True(cache.TrimTo(0));
        Assert.Empty(Directory.GetDirectories(folder.Root));
    }
}
