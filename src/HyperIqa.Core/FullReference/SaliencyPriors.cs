using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// SDSP (Zhang, Gu and Li, 2013) with VSI's settings: the eye goes to middle frequencies, to the centre and to warm
/// colours. Its tensors belong to the dispose scope that it was made in.
/// </summary>
internal sealed class SaliencyPriors
{
    private const int Side = 256;
    private const double CentreFrequency = 0.021, FrequencySigma = 1.34, PlaceSigma = 145, ColourSigma = 0.001;

    // A colour channel that varies by less than this holds only float32's rounding.
    private const double FlatColour = 1e-3;

    /// <summary>[256, 129]: a log-Gabor filter over the half spectrum of a real image.</summary>
    private readonly Tensor bandPass;

    /// <summary>[256, 256]</summary>
    private readonly Tensor nearCentre;

    public SaliencyPriors()
    {
        using var scope = NewDisposeScope();
        var (down, across) = Matlab.Frequencies(Side, Side);
        var radius = (down.square() + across.narrow(1, 0, (Side / 2) + 1).square()).sqrt_();
        bandPass = (radius / CentreFrequency).log_().pow_(2).mul_(-0.5 / (FrequencySigma * FrequencySigma)).exp_()
            .masked_fill_(radius.gt(0.5), 0).MoveToOuterDisposeScope();

        var bell = arange(1, Side + 1, dtype: ScalarType.Float32).sub_(Side / 2).div_(PlaceSigma).pow_(2).neg_().exp_();
        nearCentre = bell.outer(bell).MoveToOuterDisposeScope();
    }

    /// <param name="rgb">[3, height, width], from 0 to 255.</param>
    /// <returns>[height, width], from 0 to 1.</returns>
    public Tensor Saliency(Tensor rgb)
    {
        using var scope = NewDisposeScope();
        var lab = Lab(Matlab.Resize(rgb, Side, Side, Interpolation.Bilinear));
        var frequency = fft.irfft2(fft.rfft2(lab) * bandPass).pow_(2).sum(dim: 0).sqrt_();
        var warmth = Matlab.Mat2Gray(lab[1], FlatColour).pow_(2).add_(Matlab.Mat2Gray(lab[2], FlatColour).pow_(2));

        // The exponential is slow where it underflows, and e^-30 is already lost beside 1.
        var colour = 1 - warmth.div_(-ColourSigma * ColourSigma).clamp_min_(-30).exp_();
        var small = frequency.mul_(nearCentre).mul_(colour);
        return Matlab.Mat2Gray(Matlab.Resize(small, rgb.shape[1], rgb.shape[2], Interpolation.Bilinear))
            .MoveToOuterDisposeScope();
    }

    /// <summary>CIE L*a*b* as VSI's authors have it: sRGB's own matrix, but a D50 white.</summary>
    private static Tensor Lab(Tensor rgb)
    {
        var coded = rgb / 255;
        var linear = where(coded.le(0.04045), coded / 12.92, (coded + 0.055).div_(1.055).log_().mul_(2.4).exp_());
        var x = Compress(Maps.Mix(linear, 0.4124564, 0.3575761, 0.1804375).div_(0.9642));
        var y = Compress(Maps.Mix(linear, 0.2126729, 0.7151522, 0.0721750));
        var z = Compress(Maps.Mix(linear, 0.0193339, 0.1191920, 0.9503041).div_(0.8251));
        return stack([(y * 116).sub_(16), (x - y).mul_(500), (y - z).mul_(200)]);
    }

    private static Tensor Compress(Tensor share) =>
        where(share.gt(0.008856), share.log().div_(3).exp_(), (share * 903.3).add_(16).div_(116));
}
