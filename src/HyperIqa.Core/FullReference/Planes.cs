using System.Numerics;
using System.Runtime.InteropServices;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// The forms of one image that several metrics start from, each made on first use. They are float32 from 0 to 255,
/// and belong to this object: never change one in place. It serves one thread.
/// </summary>
internal sealed class Planes(RgbImage image) : IDisposable
{
    private Tensor? rgb, grey, studioLuma, shrunkRgb, shrunkLuma, lumaGradient;

    public int Width => image.Width;

    public int Height => image.Height;

    /// <summary>Brings the short side near 256, as seen from a usual distance. MATLAB rounds halves up.</summary>
    public int ShrinkFactor => Math.Max(1, (int)Math.Round(image.ShortSide / 256.0, MidpointRounding.AwayFromZero));

    /// <summary>[3, height, width]</summary>
    public Tensor Rgb => rgb ??= Keep(() => Interleaved().permute(2, 0, 1).contiguous().to_type(ScalarType.Float32));

    /// <summary>[height, width]: <c>rgb2gray</c>, which gives whole numbers for an image of 8 bits.</summary>
    public Tensor Grey => grey ??= Keep(() => image.Exact is null
        ? Matlab.Rgb2Gray(image)
        : Maps.Mix(Rgb, Filters.RedShare, Filters.GreenShare, Filters.BlueShare));

    /// <summary>[height, width]: the Y of BT.601's YCbCr, from 16 to 235, not rounded.</summary>
    public Tensor StudioLuma => studioLuma ??= Keep(() =>
        Maps.Mix(Rgb, 65.481 / 255, 128.553 / 255, 24.966 / 255).add_(16));

    /// <summary>[3, rows, columns], smaller by <see cref="ShrinkFactor"/>.</summary>
    public Tensor ShrunkRgb => shrunkRgb ??= Keep(() => Matlab.BoxShrink(Rgb, ShrinkFactor));

    /// <summary>[rows, columns]: the Y of YIQ.</summary>
    public Tensor ShrunkLuma => shrunkLuma ??= Keep(() => Maps.Mix(ShrunkRgb, 0.299, 0.587, 0.114));

    /// <summary>[rows, columns]: the Scharr gradient magnitude of <see cref="ShrunkLuma"/>.</summary>
    public Tensor LumaGradient => lumaGradient ??= Keep(() => Maps.Scharr(ShrunkLuma));

    public void Dispose()
    {
        foreach (var plane in new[] { rgb, grey, studioLuma, shrunkRgb, shrunkLuma, lumaGradient })
            plane?.Dispose();
    }

    private Tensor Interleaved() => image.Exact is { } exact
        ? Tensors.From(MemoryMarshal.Cast<Vector3, float>(exact.AsSpan()).ToArray(), Height, Width, 3)
        : Tensors.From([image])[0];

    private static Tensor Keep(Func<Tensor> make)
    {
        using var scope = NewDisposeScope();
        return make().DetachFromDisposeScope();
    }
}
