using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Core.Synthesis;

/// <summary>Which faults a <see cref="DamagedCopy"/> has, and how severely.</summary>
internal static class DamageLabels
{
    public static Fault FaultOf(DamageKind kind) => kind switch
    {
        DamageKind.Underexposure => Fault.Dark,
        DamageKind.Overexposure => Fault.Overexposed,
        DamageKind.LostContrast => Fault.LowContrast,
        DamageKind.SensorNoise => Fault.Noisy,
        DamageKind.Oversharpening => Fault.Oversharpened,
        DamageKind.Compression => Fault.Compressed,
        DamageKind.FlatFrame or DamageKind.PartFlatFrame => Fault.Blank,
        _ => Fault.Blurry,
    };

    /// <returns>The <see cref="FaultOutputs"/>.</returns>
    public static float[] Severities(DamagedCopy copy)
    {
        var severities = new float[FaultOutputs.Count];
        foreach (var step in copy.Steps)
        {
            var fault = (int)FaultOf(step.Kind);
            severities[fault] = Math.Max(severities[fault], (float)Severity(step));
        }
        return severities;
    }

    /// <summary>A frame that is flat or cut short is ruined at any strength.</summary>
    private static double Severity(DamageStep step) => step.Kind switch
    {
        DamageKind.FlatFrame or DamageKind.PartFlatFrame => 1,
        _ => Math.Min(1, 0.2 + (1.3 * step.Strength)),
    };
}
