using HyperIqa.Data.Images;

namespace HyperIqa.Core.Tests.Synthesis;

/// <summary>Small images, and simple measures of them in levels of 255.</summary>
internal static class Measure
{
    public static RgbImage Photo { get; } =
        Resampler.Resize(ImageReader.Read(Repository.Sample("chelsea.png")), 144, 96);

    public static Func<double> Seeded(int seed) => new Random(seed * 7919).NextDouble;

    public static RgbImage Flat(int width, int height, byte level) =>
        new(width, height, [.. Enumerable.Repeat(level, width * height * 3)]);

    public static double Mean(RgbImage image) => image.Pixels.Average(value => (double)value);

    public static double Deviation(RgbImage image) =>
        Math.Sqrt(image.Pixels.Average(value => (double)value * value) - Math.Pow(Mean(image), 2));

    /// <summary>The mean size of the second difference along rows.</summary>
    public static double Detail(RgbImage image) => Enumerable.Range(3, image.Pixels.Length - 6)
        .Where(at => at / 3 % image.Width is var x && x > 0 && x < image.Width - 1)
        .Average(at => Math.Abs((2 * image.Pixels[at]) - image.Pixels[at - 3] - image.Pixels[at + 3]));

    public static double ShareChanged(RgbImage before, RgbImage after) =>
        before.Pixels.Zip(after.Pixels, (one, other) => one == other ? 0.0 : 1).Average();

    public static double Share(RgbImage image, Func<byte, bool> test) =>
        (double)image.Pixels.Count(test) / image.Pixels.Length;
}
