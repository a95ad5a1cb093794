using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Core.Synthesis.Copies;

/// <summary>What is known of a copy from the way that it was made. No person has judged it.</summary>
/// <param name="IsUsable">False where damage turned out much less visible than was meant.</param>
/// <param name="Families">The <see cref="DamageFamily.Place"/> of each family that was applied.</param>
/// <param name="Severities">The <see cref="FaultOutputs"/>. A graded copy has 1 for its fault, however mild.</param>
internal sealed record CopyLabel(bool IsUsable, int[] Families, float[] Severities)
{
    public static readonly CopyLabel Sound = new(true, [], new float[FaultOutputs.KernelCount]);

    public int ShortSide { get; init; }

    /// <summary>How far MDSI puts a graded copy from its original: all of it, and its most detailed part.</summary>
    public (float Whole, float Part) Distance { get; init; }

    public static CopyLabel FromNumbers(float[] numbers) => new(
        numbers[0] > 0,
        Array.ConvertAll(numbers[(4 + FaultOutputs.KernelCount)..], place => (int)place),
        numbers[4..(4 + FaultOutputs.KernelCount)])
    {
        ShortSide = (int)numbers[1],
        Distance = (numbers[2], numbers[3]),
    };

    public float[] ToNumbers() =>
    [
        IsUsable ? 1 : 0, ShortSide, Distance.Whole, Distance.Part, .. Severities,
        .. Families.Select(place => (float)place),
    ];
}
