using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>What a filter sees beyond the edge of a plane.</summary>
internal enum Border
{
    Zero,

    /// <summary>MATLAB's 'symmetric', which repeats the edge. One sample deep, it is 'replicate' too.</summary>
    Mirror,

    /// <summary>MATLAB's 'valid': the result is smaller than the plane.</summary>
    None,
}

/// <summary>The kernel of <see cref="Matlab.Resize(Tensor, long, long, Interpolation)"/>.</summary>
internal enum Interpolation
{
    Bilinear,
    Bicubic,
}

/// <summary>
/// The MATLAB functions that the metrics are defined by, with their borders, centres and rounding.
/// Each works on the last two dimensions, and returns a new tensor.
/// </summary>
internal static class Matlab
{
    public const int Down = -2, Across = -1;

    /// <summary><c>rgb2gray</c> of 8-bit pixels, which rounds.</summary>
    public static Tensor Rgb2Gray(RgbImage image)
    {
        using var bytes = empty([image.Height, image.Width], ScalarType.Byte);
        image.ToGrey().CopyTo(bytes.bytes);
        return bytes.to_type(ScalarType.Float32);
    }

    /// <summary><c>conv2</c> with <paramref name="taps"/> both down and across.</summary>
    public static Tensor Convolve(Tensor planes, double[] taps, Border border, int step = 1)
    {
        using var down = Convolve(planes, taps, Down, border, step);
        return Convolve(down, taps, Across, border, step);
    }

    /// <summary>
    /// <c>conv2</c> along one dimension, at every <paramref name="step"/>th sample. An even kernel reaches one sample
    /// further forward than back. Sums of shifted views beat libtorch's convolution on one channel.
    /// </summary>
    public static Tensor Convolve(Tensor planes, double[] taps, int dimension, Border border, int step = 1)
    {
        using var scope = NewDisposeScope();
        var padded = Pad(planes, dimension, (taps.Length - 1) / 2, taps.Length / 2, border);
        var length = padded.size(dimension) - taps.Length + 1;
        Tensor Shifted(int by) => padded.slice(dimension, by, by + length, step);

        var sum = Shifted(0) * taps[^1];
        for (var shift = 1; shift < taps.Length; shift++)
        {
            if (taps[^(shift + 1)] is not 0 and var tap)
                sum.add_(Shifted(shift), tap);
        }
        return sum.MoveToOuterDisposeScope();
    }

    /// <summary><c>conv2</c> with <c>fspecial('average', factor)</c>, then every factor-th sample.</summary>
    public static Tensor BoxShrink(Tensor planes, int factor) =>
        Convolve(planes, [.. Enumerable.Repeat(1.0 / factor, factor)], Border.Zero, step: factor);

    /// <summary><c>mat2gray</c>: from 0 to 1. A plane whose range is at most <paramref name="flat"/> gives 0.</summary>
    public static Tensor Mat2Gray(Tensor plane, double flat = 0)
    {
        using var scope = NewDisposeScope();
        var raised = plane - plane.min();
        var range = raised.max().ToDouble();
        return (range > flat ? raised.div_(range) : zeros_like(raised)).MoveToOuterDisposeScope();
    }

    /// <summary><c>real(x .^ exponent)</c>: a negative number has a complex power.</summary>
    public static Tensor RealPower(Tensor values, double exponent)
    {
        using var scope = NewDisposeScope();
        var size = values.abs().log_().mul_(exponent).exp_();
        return where(values.lt(0), size * Math.Cos(Math.PI * exponent), size).MoveToOuterDisposeScope();
    }

    /// <summary>
    /// The frequency of each sample of <c>fft2</c> in cycles a pixel, as Kovesi's filters have it: an odd side
    /// reaches ±0.5 too.
    /// </summary>
    /// <returns>[rows, 1] and [1, columns]</returns>
    public static (Tensor Down, Tensor Across) Frequencies(long rows, long columns)
    {
        static float[] Axis(int count) =>
        [
            .. Enumerable.Range(0, count).Select(k => (float)(2 * k < count ? k : k - count) / (count - (count % 2))),
        ];
        return (Tensors.From(Axis((int)rows), rows, 1), Tensors.From(Axis((int)columns), 1, columns));
    }

    /// <summary><c>imresize</c> to a size: antialiased, with mirrored borders.</summary>
    public static Tensor Resize(Tensor planes, long rows, long columns, Interpolation kernel) => Resize(
        planes, (rows, (double)rows / planes.size(Down)), (columns, (double)columns / planes.size(Across)), kernel);

    /// <summary><c>imresize</c> by a scale. The size is rounded up, and the scale stays as it is.</summary>
    public static Tensor Resize(Tensor planes, double scale, Interpolation kernel) => Resize(
        planes,
        ((long)Math.Ceiling(planes.size(Down) * scale), scale),
        ((long)Math.Ceiling(planes.size(Across) * scale), scale),
        kernel);

    // Whole rows are quick to gather and single columns are not, so the second pass works on the transpose.
    private static Tensor Resize(
        Tensor planes, (long Size, double Scale) down, (long Size, double Scale) across, Interpolation kernel)
    {
        using var scope = NewDisposeScope();
        var turned = ResizeDown(planes, down.Size, down.Scale, kernel).transpose(Down, Across).contiguous();
        return ResizeDown(turned, across.Size, across.Scale, kernel).transpose(Down, Across).contiguous()
            .MoveToOuterDisposeScope();
    }

    private static Tensor ResizeDown(Tensor planes, long rows, double scale, Interpolation kernel)
    {
        var stretch = Math.Max(1, 1 / scale);
        var reach = (kernel == Interpolation.Bicubic ? 2 : 1) * stretch;
        var (taps, height) = ((int)Math.Ceiling(2 * reach), planes.size(Down));
        var (sources, weights) = (new long[taps, rows], new double[taps, rows]);
        for (var row = 0; row < rows; row++)
        {
            var centre = ((row + 0.5) / scale) - 0.5;
            var first = (long)Math.Floor(centre - reach) + 1;
            for (var tap = 0; tap < taps; tap++)
            {
                sources[tap, row] = Filters.Mirrored(first + tap, height);
                weights[tap, row] = Weight(kernel, Math.Abs(first + tap - centre) / stretch);
            }
        }

        using var scope = NewDisposeScope();
        var (from, raw) = (tensor(sources), tensor(weights));
        var shares = (raw / raw.sum(dim: 0)).to_type(planes.dtype).unsqueeze(-1);
        var sum = planes.index_select(Down, from[0]).mul_(shares[0]);
        for (var tap = 1; tap < taps; tap++)
        {
            using var gathered = planes.index_select(Down, from[tap]);
            sum.addcmul_(gathered, shares[tap], 1);
        }
        return sum.MoveToOuterDisposeScope();
    }

    // The cubic is Keys's, with a = -0.5.
    private static double Weight(Interpolation kernel, double distance) => (kernel, distance) switch
    {
        (Interpolation.Bilinear, < 1) => 1 - distance,
        (Interpolation.Bicubic, < 1) => (((1.5 * distance) - 2.5) * distance * distance) + 1,
        (Interpolation.Bicubic, < 2) => -0.5 * (distance - 1) * (distance - 2) * (distance - 2),
        _ => 0,
    };

    private static Tensor Pad(Tensor planes, int dimension, int before, int after, Border border)
    {
        if (border == Border.None || after == 0)
            return planes;
        var length = planes.size(dimension);
        Tensor Beyond(long index)
        {
            var line = planes.narrow(dimension, Filters.Mirrored(index, length), 1);
            return border == Border.Mirror ? line : zeros_like(line);
        }
        return cat(
            [
                .. Enumerable.Range(-before, before).Select(index => Beyond(index)),
                planes,
                .. Enumerable.Range(0, after).Select(index => Beyond(length + index)),
            ],
            dimension);
    }
}
