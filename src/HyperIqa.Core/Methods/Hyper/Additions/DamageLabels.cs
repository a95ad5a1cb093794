using HyperIqa.Data.Distortions;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Methods.Hyper.Additions;

/// <summary>What a <see cref="DamagedCopy"/> should score, and which faults it has.</summary>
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

    /// <param name="source">The network's output for the undamaged image.</param>
    /// <param name="floor">Its output for a worthless one.</param>
    public static float Output(DamagedCopy copy, double source, double floor)
    {
        var kept = copy.Steps.Aggregate(1.0, (share, step) => share * (1 - Loss(step)));
        return (float)double.Lerp(floor, source, kept);
    }

    /// <returns>The <see cref="FaultOutputs"/>.</returns>
    public static float[] Severities(DamagedCopy copy)
    {
        var severities = new float[FaultOutputs.Count];
        void Raise(int output, double value) =>
            severities[output] = (float)Math.Clamp(Math.Max(severities[output], value), 0, 1);
        foreach (var step in copy.Steps)
        {
            Raise((int)FaultOf(step.Kind), 0.2 + (1.3 * Harm(step)));
            Raise(FaultOutputs.Ruin, (Harm(step) - 0.2) / 0.4 * MostLoss(step.Kind));
        }
        return severities;
    }

    /// <summary>The share of the way from the source's score to the floor that the step takes.</summary>
    private static double Loss(DamageStep step) => MostLoss(step.Kind) * Math.Tanh(0.1 + (2 * Harm(step)));

    /// <summary>As the strength, but a frame that is flat or cut short is ruined at any.</summary>
    private static double Harm(DamageStep step) => step.Kind switch
    {
        DamageKind.FlatFrame => 1.5,
        DamageKind.PartFlatFrame => 0.5 + (step.Strength / 2),
        _ => step.Strength,
    };

    /// <summary>However much it is sharpened, a photo still shows all that it did.</summary>
    private static double MostLoss(DamageKind kind) => kind == DamageKind.Oversharpening ? 0.75 : 1;
}
