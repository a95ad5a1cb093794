namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>What is kept of each tap of a patch.</summary>
internal enum Pooling
{
    /// <summary>HyperIQA's: each channel's average over cells of 7×7.</summary>
    Grid,

    /// <summary>The square roots of each channel's mean and deviation over the whole patch.</summary>
    Moments,
}

/// <summary>
/// The constants of <see cref="Pooling.Moments"/>. They keep the roots' slopes finite at zero, and rounding errors out
/// of a flat patch's deviation.
/// </summary>
internal static class MomentFloors
{
    public const double Mean = 1e-4, Variance = 1e-6, VarianceSlack = 1e-4;
}
