using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>JPEGs made from the samples, each when it is first asked for.</summary>
internal sealed class Photos(TempFolder folder)
{
    public const int Width = 512, Height = 384;

    private const int LargeWidth = 4000, LargeHeight = 3000;

    private static readonly RgbImage[] Samples = Array.ConvertAll(
        ["coffee.png", "astronaut.png", "chelsea.png", "rocket.jpg"],
        name => ImageReader.Read(Repository.Sample(name)));

    /// <summary>512×384, each framed in its own way.</summary>
    public string[] Small(int count) => Make("small", count, index => Framed(index, Width, Height));

    /// <summary>4000×3000. In turn, a sample enlarged under grain, and one repeated at full detail.</summary>
    public string[] Large(int count) => Make("large", count, index => index % 2 == 0 ? Grainy(index) : Tiled(index));

    /// <summary>A folder of <paramref name="count"/> copies, of each of the files in turn.</summary>
    public string Folder(string kind, string[] files, int count)
    {
        var name = $"{kind}-folder-{count}";
        for (var index = 0; index < count; index++)
        {
            var copy = folder[$"{name}/{index:00000}.jpg"];
            if (!File.Exists(copy))
                File.Copy(files[index % files.Length], copy);
        }
        return folder[name];
    }

    private static RgbImage Grainy(int index)
    {
        var (image, random) = (Framed(index, LargeWidth, LargeHeight), SeededRandom.For(index, "grain"));
        for (var at = 0; at < image.Pixels.Length; at += 3)
        {
            var grain = random.Next(13) - 6;
            foreach (ref var value in image.Pixels.AsSpan(at, 3))
                value = (byte)Math.Clamp(value + grain, 0, 255);
        }
        return image;
    }

    private static RgbImage Tiled(int index)
    {
        var (sample, pixels) = (Samples[index % Samples.Length], new byte[LargeWidth * LargeHeight * 3]);
        for (var at = 0; at < LargeWidth * LargeHeight; at++)
        {
            var (row, column) = (at / LargeWidth % sample.Height, at % LargeWidth % sample.Width);
            Array.Copy(sample.Pixels, ((row * sample.Width) + column) * 3, pixels, at * 3, 3);
        }
        return new RgbImage(LargeWidth, LargeHeight, pixels);
    }

    private static RgbImage Framed(int index, int width, int height)
    {
        var (sample, margin) = (Samples[index % Samples.Length], index / Samples.Length % 64);
        var part = sample.Crop(margin, margin, sample.Width - margin, sample.Height - margin);
        return Resampler.Resize(part, width, height);
    }

    private string[] Make(string kind, int count, Func<int, RgbImage> draw) =>
    [
        .. Enumerable.Range(0, count).Select(index =>
        {
            var path = folder[$"{kind}-{index}.jpg"];
            if (!File.Exists(path))
                File.WriteAllBytes(path, ImageWriter.Jpeg(draw(index)));
            return path;
        }),
    ];
}
