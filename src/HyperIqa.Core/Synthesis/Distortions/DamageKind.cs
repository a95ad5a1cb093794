namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>The ways in which cameras and uploads ruin a photo. <see cref="CameraDamage"/> makes them.</summary>
internal enum DamageKind
{
    Defocus,
    Shake,
    Enlarging,
    Pixelation,
    Underexposure,
    Overexposure,
    LostContrast,
    SensorNoise,
    Oversharpening,
    Compression,

    /// <summary>No picture is left at any strength. A greater one makes its gradient and marks fainter.</summary>
    FlatFrame,
    PartFlatFrame,
}
