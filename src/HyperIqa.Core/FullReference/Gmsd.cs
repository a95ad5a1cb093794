using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>Gradient magnitude similarity deviation (Xue, Zhang, Mou and Bovik, 2014). Equal images give 0.</summary>
internal static class Gmsd
{
    private const double Stability = 170;

    public static Comparison Prepare(Planes reference)
    {
        var gradient = Gradient(reference);
        return distorted => Maps.Similarity(gradient, Gradient(distorted), Stability).std(unbiased: true).ToDouble();
    }

    private static Tensor Gradient(Planes image)
    {
        using var halved = Matlab.BoxShrink(image.Grey, 2);
        return Maps.Prewitt(halved);
    }
}
