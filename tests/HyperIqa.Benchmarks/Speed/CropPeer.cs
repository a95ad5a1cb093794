using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Scores the paper's network the paper's way: the mean of 25 random crops, in float32.</summary>
internal abstract class CropPeer : IDisposable
{
    public const int Crops = 25, Side = Windows.PatchSize;

    /// <summary>Its weights are random, which takes the same time and needs no download.</summary>
    public static readonly Lazy<ModelFile> Model = new(() =>
    {
        var model = TinyModel.Create(new HyperArchitecture(ResNetLayout.ResNet50));
        return model with { Info = model.Info with { Preprocessing = new Preprocessing(Sampling.Crops) } };
    });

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
