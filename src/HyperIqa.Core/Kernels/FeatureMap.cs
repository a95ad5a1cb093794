using static TorchSharp.torch;

namespace HyperIqa.Core.Kernels;

/// <summary>The memory of a contiguous [images, height, width, channels] tensor, which must outlive this.</summary>
internal readonly unsafe struct FeatureMap(Tensor tensor)
{
    public float* Values { get; } = tensor.Address();

    public int Images { get; } = (int)tensor.size(0);

    public int Height { get; } = (int)tensor.size(1);

    public int Width { get; } = (int)tensor.size(2);

    public int Channels { get; } = (int)tensor.size(3);

    public int Pixels => Images * Height * Width;

    public int Offset(int image, int row, int column) => ((((image * Height) + row) * Width) + column) * Channels;

    /// <summary>A copy among zeros, in the caller's dispose scope.</summary>
    /// <param name="margin">How many rows are above it, and how many columns to its left.</param>
    public FeatureMap Padded(int margin, int height, int width)
    {
        var padded = new FeatureMap(empty([Images, height, width, Channels], ScalarType.Float32));
        for (var line = 0; line < Images * height; line++)
        {
            var (image, row) = (line / height, (line % height) - margin);
            var target = new Span<float>(padded.Values + padded.Offset(image, row + margin, 0), width * Channels);
            target.Clear();
            if (row >= 0 && row < Height)
                new Span<float>(Values + Offset(image, row, 0), Width * Channels).CopyTo(target[(margin * Channels)..]);
        }
        return padded;
    }
}
