using System.Globalization;
using System.Text.Json.Nodes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>Holds the paper recipe to plain PyTorch. The fixture's README says how its numbers were made.</summary>
public sealed class PaperTrainingTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Ten_steps_give_the_losses_and_move_the_weights_as_in_PyTorch()
    {
        var dataset = new Dataset("three", [Row("astronaut", 80), Row("chelsea", 55), Row("coffee", 20)], true);
        var job = TestJobs.Tiny(
            dataset, folder["run"], "paper", "crops.epochs=10", "crops.patches_per_image=1", "crops.batch=3");

        Trainer.Train(job);

        var losses = File.ReadLines(job.Run.Log).Select(line => (double)JsonNode.Parse(line)!["loss"]!).ToList();
        var expectedLosses = Expected("losses.csv");
        Assert.Equal(10, losses.Count);
        Assert.All(losses, (loss, step) => Assert.Equal(expectedLosses[$"{step + 1}"], loss, tolerance: 1e-3));

        // The losses barely show weight decay, and never show batch norm's running statistics. The tensors show both.
        var distances = Distances(job);
        var expectedDistances = Expected("distances.csv");
        Assert.Equal(expectedDistances.Keys.Order(), distances.Keys.Order());
        Assert.All(distances, pair => Assert.Equal(1, pair.Value / expectedDistances[pair.Key], tolerance: 0.02));
    }

    private static Dictionary<string, double> Expected(string file) =>
        File.ReadLines(Repository.Fixture($"paper-training/{file}")).Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(row => row[0], row => double.Parse(row[1], CultureInfo.InvariantCulture));

    /// <summary>How far each tensor lies from where it started. The checkpoint has the weights in float32.</summary>
    private static Dictionary<string, double> Distances(TrainingJob job)
    {
        using var untrained = ((IGradientMethod)job.Method).Start(job);
        var trained = Safetensors.Read(job.Run.Checkpoint).Tensors;
        return untrained.Parameters.Names.ToDictionary(name => name, name => Distance(
            untrained.Parameters[name].Store().ToFloats(), trained[$"weights.{name}"].ToFloats()));
    }

    private static double Distance(float[] from, float[] to) =>
        Math.Sqrt(from.Zip(to, (first, last) => (double)last - first).Sum(change => change * change));

    private RatedImage Row(string sample, double mos)
    {
        var name = $"{sample}.png";
        var corner = ImageReader.Read(Repository.Sample(name)).Crop(0, 0, 256, 256);
        File.WriteAllBytes(folder[name], ImageWriter.Png(corner));
        return new RatedImage(name, folder[name], mos);
    }
}
