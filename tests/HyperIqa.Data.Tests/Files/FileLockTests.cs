using HyperIqa.Data.Files;

namespace HyperIqa.Data.Tests.Files;

public sealed class FileLockTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Those_who_share_a_lock_keep_out_one_who_wants_it_alone()
    {
        using (FileLock.Share(folder["lock"], default))
        using (FileLock.Share(folder["lock"], default))
            Assert.Null(FileLock.TryTake(folder["lock"]));

        using var alone = FileLock.TryTake(folder["lock"]);

        Assert.NotNull(alone);
        Assert.Throws<OperationCanceledException>(() => FileLock.Share(folder["lock"], new(canceled: true)));
    }

    [Fact]
    public void A_taker_is_told_that_it_waits_and_gets_the_lock_once_it_is_free()
    {
        using var first = FileLock.TryTake(folder["lock"])!;

        using var second = FileLock.Take(folder["lock"], default, waiting: first.Dispose);

        Assert.False(first.CanWrite);
        Assert.Null(FileLock.TryTake(folder["lock"]));
    }
}
