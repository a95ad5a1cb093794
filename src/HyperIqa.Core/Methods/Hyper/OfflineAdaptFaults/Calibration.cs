using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <summary>Quantises a training's backbone on crops of its images.</summary>
internal static class Calibration
{
    private const int Crops = 40;

    /// <summary>The result is kept with the run, since another processor might round a weight the other way.</summary>
    public static BackboneWeights Quantise(HyperTraining training, BackboneWeights floats)
    {
        var job = training.Job;
        var file = Path.Combine(job.Run.Scratch, "int8-backbone.safetensors");
        if (File.Exists(file))
        {
            var saved = Safetensors.Read(file).Tensors;
            Int8Layout.Require(saved, floats.Layout, prefix: "", file);
            return floats with { Tensors = saved };
        }

        var rows = training.ByName(Crops);
        var done = 0;
        var ranges = Quantiser.Measure(floats, rows.Select(row => Crop(training, row)), () =>
        {
            job.Cancel.ThrowIfCancellationRequested();
            job.Progress.Report("quantising", ++done, rows.Length);
        });
        var quantised = Quantiser.Quantise(floats, ranges);
        Compute.UseThreads(job.Compute.Threads);
        Safetensors.Write(file, new TensorFile(quantised.Tensors, new Dictionary<string, string>()));
        return quantised;
    }

    private static RgbImage Crop(HyperTraining training, int row)
    {
        const int size = HyperArchitecture.PatchSize;
        var image = training.Images.Read(row);
        var random = SeededRandom.For(training.Job.Seed, $"calibration {training.Job.Dataset.Images[row].Name}");
        return image.Crop(random.Next(image.Width - size + 1), random.Next(image.Height - size + 1), size, size);
    }
}
