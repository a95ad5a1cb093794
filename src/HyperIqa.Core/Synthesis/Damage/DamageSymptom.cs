namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>What a person would say is wrong with a damaged picture.</summary>
internal enum DamageSymptom
{
    Blurry,
    Dark,
    Overexposed,
    LowContrast,
    Noisy,
    Compressed,
    Oversharpened,
    Blank,
    Corrupted,
    Obstructed,
    ColourCast,
}
