using HyperIqa.Core.Experiments.Comparing;

namespace HyperIqa.Core.Tests.Experiments.Comparing;

public sealed class MemoryGateTests
{
    [Theory]
    [InlineData(40, 60, true)]
    [InlineData(40, 61, false)]
    [InlineData(500, 500, false)]
    public void A_second_job_runs_beside_the_first_only_if_both_fit(long first, long second, bool together)
    {
        var gate = new MemoryGate(budget: 100);
        var other = new Thread(() => gate.Run(second, () => 0)) { IsBackground = true };

        var endedMeanwhile = gate.Run(first, () =>
        {
            other.Start();
            return other.Join(TimeSpan.FromSeconds(together ? 60 : 0.2));
        });

        Assert.Equal(together, endedMeanwhile);
        Assert.True(other.Join(TimeSpan.FromSeconds(60)));
    }
}
