namespace HyperIqa;

/// <summary>What can be wrong with a photo.</summary>
public enum Fault
{
    /// <summary>Out of focus, shaken or enlarged.</summary>
    Blurry,

    /// <summary>Underexposed.</summary>
    Dark,

    /// <summary>Too bright, with its highlights burnt out.</summary>
    Overexposed,

    /// <summary>Washed out or hazy.</summary>
    LowContrast,

    /// <summary>Grainy or speckled.</summary>
    Noisy,

    /// <summary>With the blocks and ringing of heavy compression.</summary>
    Compressed,

    /// <summary>With halos and harsh texture from too much sharpening.</summary>
    Oversharpened,

    /// <summary>All or much of the frame is one flat colour, and holds no picture.</summary>
    Blank,

    /// <summary>
    /// The short side is under 320 pixels. Shrinking hides faults, so a thumbnail can outscore its original.
    /// </summary>
    Small,

    /// <summary>Broken up, as by a bad transfer, decoder or sensor.</summary>
    Corrupted,

    /// <summary>Something near the lens hides much of the scene.</summary>
    Obstructed,

    /// <summary>With one strong, unnatural tint.</summary>
    ColourCast,
}
