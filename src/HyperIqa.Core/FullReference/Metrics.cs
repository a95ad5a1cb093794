using HyperIqa.Data.Tables;

namespace HyperIqa.Core.FullReference;

/// <summary>Measures one image against the reference that it was prepared from. Any thread may call it.</summary>
internal delegate double Comparison(Planes distorted);

/// <param name="Name">As on the command line and in JSON.</param>
/// <param name="Prepare">Does the reference's share of the work, and leaves its tensors in the caller's scope.</param>
internal sealed record Metric(string Name, bool HigherIsBetter, Func<Planes, Comparison> Prepare);

/// <summary>The full-reference metrics. Reading the table does not load libtorch.</summary>
internal static class Metrics
{
    /// <summary>The six whose opinions stand in for people's in opinion-free training.</summary>
    public static IReadOnlyList<Metric> Agents { get; } =
    [
        new("fsimc", HigherIsBetter: true, Fsimc.Prepare),
        new("srsim", HigherIsBetter: true, SrSim.Prepare),
        new("nlpd", HigherIsBetter: false, Nlpd.Prepare),
        new("vsi", HigherIsBetter: true, Vsi.Prepare),
        new("mdsi", HigherIsBetter: false, Mdsi.Prepare),
        new("gmsd", HigherIsBetter: false, Gmsd.Prepare),
    ];

    /// <summary>What <c>biqa compare</c> gives unless others are named.</summary>
    public static IReadOnlyList<Metric> Default { get; } =
    [
        .. Agents,
        new("psnr", HigherIsBetter: true, Psnr.Prepare),
        new("ssim", HigherIsBetter: true, Ssim.Prepare),
    ];

    public static IReadOnlyList<Metric> All { get; } =
    [
        .. Default,
        new("psnr-y", HigherIsBetter: true, Psnr.PrepareY),
        new("ssim-y", HigherIsBetter: true, Ssim.PrepareY),
    ];

    /// <summary>Letter case and punctuation do not count: PSNR_Y finds psnr-y.</summary>
    public static Metric? Find(string name) =>
        All.FirstOrDefault(metric => Wording.Key(metric.Name) == Wording.Key(name));
}
