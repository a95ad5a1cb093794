using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// Kovesi's phase congruency with FSIM's settings, for planes of one size: near 1 where the frequencies of an image
/// are in step, as at an edge or a line. Its filters belong to the dispose scope that it was made in.
/// </summary>
internal sealed class PhaseCongruency
{
    private const int Orientations = 4;
    private const double AngularSigma = Math.PI / Orientations / 1.2, BandwidthRatio = 0.55;
    private const double LowPassCutOff = 0.45, LowPassOrder = 15;
    private const double Epsilon = 1e-4;

    private static readonly double[] Wavelengths = [6, 12, 24, 48];

    // Noise energy follows Rayleigh's law. This is its mean and two deviations, over Kovesi's correction of 1.7.
    private static readonly double NoiseMargin = (Math.Sqrt(Math.PI / 2) + (2 * Math.Sqrt(2 - (Math.PI / 2)))) / 1.7;

    /// <summary>Each orientation's log-Gabor filters, [scales, rows, columns], and how they pass white noise.</summary>
    private readonly (Tensor Filters, double NoiseGain)[] bank = new (Tensor, double)[Orientations];

    public PhaseCongruency(long rows, long columns)
    {
        using var scope = NewDisposeScope();
        var (down, across) = Matlab.Frequencies(rows, columns);

        // At zero frequency this is minus infinity, and each filter comes out as 0.
        var logRadius = (down.square() + across.square()).log_().mul_(0.5);
        var lowPass = (logRadius - Math.Log(LowPassCutOff)).mul_(2 * LowPassOrder).exp_().add_(1).reciprocal_();
        var radial = stack(Wavelengths.Select(length => Bell(logRadius + Math.Log(length), Math.Log(BandwidthRatio))))
            .mul_(lowPass);

        var angle = down.neg().atan2(across);
        for (var orientation = 0; orientation < Orientations; orientation++)
        {
            var turn = (angle - (orientation * Math.PI / Orientations)).abs_();
            var filters = radial * Bell(minimum(turn, (2 * Math.PI) - turn), AngularSigma);
            var allScales = fft.ifft2(filters.sum(dim: 0)).real.square().sum().ToDouble() * rows * columns;
            bank[orientation] = (filters.MoveToOuterDisposeScope(), allScales / filters[0].square().sum().ToDouble());
        }
    }

    /// <param name="luma">[rows, columns]</param>
    /// <returns>[rows, columns], from 0 to 1.</returns>
    public Tensor Of(Tensor luma)
    {
        using var scope = NewDisposeScope();

        // No filter passes the mean, so all that it could add is rounding error.
        var spectrum = fft.fft2(luma - luma.mean());
        var (energy, amplitude) = (zeros_like(luma), full_like(luma, Epsilon));
        foreach (var (filters, noiseGain) in bank)
        {
            using var inner = NewDisposeScope();
            var responses = fft.ifft2(spectrum * filters);
            var (even, odd) = (responses.real.contiguous(), responses.imag.contiguous());
            var power = even.square().addcmul_(odd, odd, 1);

            // The finest scale is mostly noise, and the median of its power is ln 2 times the mean.
            var noise = NoiseMargin * Math.Sqrt(noiseGain * power[0].median().ToDouble() / Math.Log(2));
            amplitude.add_(power.sqrt_().sum(dim: 0));
            energy.add_(Energy(even, odd).sub_(noise).clamp_min_(0));
        }
        return energy.div_(amplitude).MoveToOuterDisposeScope();
    }

    /// <summary>The sum over scales of A (cos δ − |sin δ|), where δ is a response's angle from their sum.</summary>
    private static Tensor Energy(Tensor even, Tensor odd)
    {
        var (sumEven, sumOdd) = (even.sum(dim: 0), odd.sum(dim: 0));
        var along = sumEven.square().addcmul_(sumOdd, sumOdd, 1);
        var aside = (even * sumOdd).addcmul_(odd, sumEven, -1).abs_().sum(dim: 0);
        return (along - aside).div_(along.sqrt().add_(Epsilon));
    }

    private static Tensor Bell(Tensor distance, double sigma) => distance.square().mul_(-0.5 / (sigma * sigma)).exp_();
}
