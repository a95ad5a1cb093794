using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Core.Synthesis.Copies;

/// <summary>What is known of a copy from the way that it was made. No person has judged it.</summary>
/// <param name="IsUsable">False where damage turned out much less visible than was meant.</param>
/// <param name="Distance">How far MDSI puts a graded copy from its original.</param>
/// <param name="Families">Where in <see cref="DamageFamily.All"/> the families that were applied are.</param>
/// <param name="Severities">The <see cref="FaultOutputs"/>.</param>
internal sealed record CopyLabel(bool IsUsable, float Distance, int[] Families, float[] Severities)
{
    public static readonly CopyLabel Sound = new(true, 0, [], new float[FaultOutputs.KernelCount]);

    public static CopyLabel FromNumbers(float[] numbers) => new(
        numbers[0] > 0,
        numbers[1],
        Array.ConvertAll(numbers[(2 + Sound.Severities.Length)..], place => (int)place),
        numbers[2..(2 + Sound.Severities.Length)]);

    public float[] ToNumbers() =>
        [IsUsable ? 1 : 0, Distance, .. Severities, .. Families.Select(place => (float)place)];
}
