using HyperIqa.Core.Methods;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Scores the built-in model's network the paper's way: the mean of 25 random crops, in float32.</summary>
internal abstract class CropPeer : IDisposable
{
    public const int Crops = 25, Side = ModelBackbone.PatchSize;

    /// <param name="batch">How many crops run at once.</param>
    public double Score(string path, int batch)
    {
        var (image, random) = (ImageReader.Read(path), SeededRandom.For(0, "crops"));
        var (across, down) = (image.Width - Side + 1, image.Height - Side + 1);
        return Enumerable.Range(0, Crops).Select(_ => image.Crop(random.Next(across), random.Next(down), Side, Side))
            .Chunk(batch).SelectMany(Score).Average();
    }

    public abstract double[] Score(RgbImage[] crops);

    public abstract void Dispose();
}
