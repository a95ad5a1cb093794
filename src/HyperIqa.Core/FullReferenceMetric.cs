namespace HyperIqa;

/// <summary>A measure of how far an image is from its undistorted original.</summary>
public enum FullReferenceMetric
{
    /// <summary>The feature similarity index with colour, FSIMc. Higher is better, up to 1.</summary>
    Fsimc,

    /// <summary>The spectral-residual similarity index, SR-SIM. Higher is better, up to 1.</summary>
    SrSim,

    /// <summary>The normalised Laplacian pyramid distance. Lower is better, down to 0.</summary>
    Nlpd,

    /// <summary>The visual saliency-induced index. Higher is better, up to 1.</summary>
    Vsi,

    /// <summary>The mean deviation similarity index. Lower is better, down to 0.</summary>
    Mdsi,

    /// <summary>The gradient magnitude similarity deviation. Lower is better, down to 0.</summary>
    Gmsd,

    /// <summary>The peak signal-to-noise ratio in decibels. Higher is better, up to 100.</summary>
    Psnr,

    /// <summary>The structural similarity index. Higher is better, up to 1.</summary>
    Ssim,

    /// <summary><see cref="Psnr"/> on BT.601's Y channel, from 16 to 235, as in super-resolution papers.</summary>
    PsnrY,

    /// <summary><see cref="Ssim"/> on BT.601's Y channel, from 16 to 235, as in super-resolution papers.</summary>
    SsimY,
}
