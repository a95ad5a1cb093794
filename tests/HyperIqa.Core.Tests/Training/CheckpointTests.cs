using System.Text;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Training;

public sealed class CheckpointTests : IDisposable
{
    private static readonly Checkpoint Saved = new(Stage: 1, Step: 5, Log: "{}\n");

    private readonly TempFolder folder = new();
    private readonly Parameters weights = new(TinyModel.Cpu.Device), state = new(TinyModel.Cpu.Device);
    private readonly byte[] whole;

    public CheckpointTests()
    {
        weights["w"] = RandomTensors.Uniform(0, "w", [64], bound: 1);
        state["first.w"] = RandomTensors.Uniform(0, "first", [64], bound: 1);
        Saved.Write(folder["checkpoint"], weights, state);
        whole = File.ReadAllBytes(folder["checkpoint"]);
    }

    public void Dispose()
    {
        weights.Dispose();
        state.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void A_sound_checkpoint_is_read_back() => Assert.Equal(Saved, Read(whole));

    [Fact]
    public void An_eighth_zeroed_anywhere_is_refused() => Assert.All(Enumerable.Range(0, 40), trial =>
    {
        byte[] bytes = [.. whole];
        bytes.AsSpan(SeededRandom.For(0, "damage", trial).Next(bytes.Length * 7 / 8), bytes.Length / 8).Clear();

        Assert.Contains("delete it", Assert.Throws<BiqaException>(() => Read(bytes)).Message);
    });

    [Fact]
    public void Another_step_is_refused()
    {
        var bytes = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(whole).Replace("\"step\":\"5", "\"step\":\"4"));

        Assert.Contains("checksum", Assert.Throws<BiqaException>(() => Read(bytes)).Message);
    }

    private Checkpoint Read(byte[] bytes)
    {
        File.WriteAllBytes(folder["checkpoint"], bytes);
        return Checkpoint.Read(folder["checkpoint"], weights, state);
    }
}
