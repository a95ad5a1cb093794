using HyperIqa.Cli.Predict;
using HyperIqa.Scoring;

namespace HyperIqa.Cli.Tests.Predict;

public class PipelineTests
{
    [Fact]
    public void Results_keep_their_order_when_a_later_one_is_ready_first()
    {
        using var thirdDone = new ManualResetEventSlim();
        var results = Pipeline.InOrder(Enumerable.Range(0, 100), 2, item =>
        {
            if (item == 2)
                thirdDone.Set();
            return item > 0 || thirdDone.Wait(TimeSpan.FromSeconds(30)) ? item : -1;
        });
        Assert.Equal(Enumerable.Range(0, 100), results);
    }

    [Fact]
    public void Work_runs_only_a_little_ahead_and_stops_with_its_reader()
    {
        var done = 0;
        var results = Pipeline.InOrder(Enumerable.Range(0, 1_000_000), 2, _ => Interlocked.Increment(ref done));
        foreach (var _ in results.Take(1))
            Thread.Sleep(100);
        Assert.InRange(done, 1, 40);
    }

    [Fact]
    public void Many_workers_feed_the_one_thread_of_a_device_and_get_its_errors_back()
    {
        using var device = new DeviceThreads(1);
        static int Id() => Environment.CurrentManagedThreadId;
        var threads = Pipeline.InOrder(Enumerable.Range(0, 50), 4, _ => (Feeder: Id(), User: device.Run(Id))).ToList();
        var user = Assert.Single(threads.Select(each => each.User).Distinct());
        Assert.DoesNotContain(user, threads.Select(each => each.Feeder));
        Assert.Throws<FormatException>(() => device.Run<int>(() => throw new FormatException()));
    }

    [Fact]
    public void A_fault_in_the_work_or_the_items_comes_after_the_results_before_it()
    {
        int[] divisors = [1, 2, 0, 3];
        var badWork = Pipeline.InOrder(divisors, 2, item => 6 / item);
        var badItems = Pipeline.InOrder(divisors.Select(item => 6 / item), 2, item => item);
        foreach (var results in new[] { badWork, badItems })
        {
            var seen = new List<int>();
            Assert.Throws<DivideByZeroException>(() => seen.AddRange(results));
            Assert.Equal([6, 3], seen);
        }
    }
}
