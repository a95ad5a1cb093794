using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

public class RidgeStartTests
{
    [Fact]
    public void A_data_set_of_worse_images_gets_an_offset_and_the_run_resumes()
    {
        // Each set has two neighbouring levels of blur, so their scores look alike until they are set side by side.
        // The level that they share is two deviations better in the second.
        using var folder = new TempFolder();
        var all = BlurredSet.Write(folder, levels: 3);
        Dataset Without(double mos) => all with { Images = [.. all.Images.Where(image => image.Mos != mos)] };
        var job = TestJobs.Tiny(
            DatasetMix.Join([Without(50), Without(90)]), folder["run"], "quick", "windows.steps=2", "windows.batch=2",
            "windows.lone_patches=1", "windows.ridge=0.001");
        var stopped = job with { Run = new RunFolder(folder["stopped"]) };

        Trainer.Train(job);
        TestJobs.StopAt(stopped, "windows", step: 1);
        Trainer.Train(stopped);

        var offsets = Safetensors.Read(job.Run.Checkpoint).Tensors[$"weights.{HyperTraining.Offsets}"];
        Assert.InRange(offsets.ToFloats()[1], 1.8, 2.1);
        Assert.Equal(File.ReadAllBytes(job.Run.Model), File.ReadAllBytes(stopped.Run.Model));
    }
}
