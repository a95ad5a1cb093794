using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Tests.Runtime;

public class WorkersTests
{
    [Fact]
    public void Every_thread_decodes_at_once_while_one_at_a_time_computes()
    {
        const int threads = 6;
        using var allDecoding = new Barrier(threads);
        var computing = 0;

        int Compute()
        {
            var atOnce = Interlocked.Increment(ref computing);
            Thread.Sleep(5);
            Interlocked.Decrement(ref computing);
            return atOnce;
        }

        var mostAtOnce = Workers.Map(
            threads,
            threads,
            onDevice: 1,
            _ =>
            {
                var before = Compute();
                Assert.True(DeviceSlot.GiveUp(() => allDecoding.SignalAndWait(TimeSpan.FromMinutes(1))));
                return Math.Max(before, Compute());
            },
            CancellationToken.None);

        Assert.Equal([1], mostAtOnce.Distinct());
    }

    [Fact]
    public void An_unreadable_image_ends_the_work_with_its_own_error() =>
        Assert.Throws<UnreadableImageException>(
            () => Workers.Map(8, threads: 4, onDevice: 1, _ => ImageReader.Read("absent.png"), CancellationToken.None));

    [Fact]
    public void MPS_has_one_worker_and_every_thread_decodes_for_it()
    {
        var compute = TinyModel.Cpu with { Device = new(TorchSharp.DeviceType.MPS), Threads = 8 };
        Assert.Equal((1, 8), (compute.Workers, compute.Decoders));
    }
}
