using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using HyperIqa.Tests;
using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>The crops in ONNX Runtime, with all of its graph optimisations.</summary>
internal sealed class OnnxPeer : CropPeer
{
    private readonly InferenceSession session;

    /// <param name="threads">For each call. Several calls may run at once.</param>
    public OnnxPeer(ModelFile model, int threads)
    {
        using var folder = new TempFolder();
        var onCrops = model.Info.Preprocessing with { Sampling = Sampling.Crops };
        OnnxExport.Write(model with { Info = model.Info with { Preprocessing = onCrops } }, folder["crops.onnx"]);
        OnnxSession.Start();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = threads,
            GraphOptimizationLevel = GraphOptimizationLevel.ORT_ENABLE_ALL,
        };
        // Its threads spin as usual during a call, but must not go on into the next case's time.
        options.AddSessionConfigEntry("session.force_spinning_stop", "1");
        session = new InferenceSession(folder["crops.onnx"], options);
    }

    public override double[] Score(RgbImage[] crops)
    {
        var pixels = new byte[crops.Length * crops[0].Pixels.Length];
        foreach (var (index, crop) in crops.Index())
            crop.Pixels.CopyTo(pixels, index * crop.Pixels.Length);
        using var input = OrtValue.CreateTensorValueFromMemory(pixels, [crops.Length, Side, Side, 3]);
        using var options = new RunOptions();
        using var outputs = session.Run(options, [ExportedModel.Input], [input], [ExportedModel.Output]);
        return Array.ConvertAll(outputs[0].GetTensorDataAsSpan<float>().ToArray(), score => (double)score);
    }

    public override void Dispose() => session.Dispose();
}
