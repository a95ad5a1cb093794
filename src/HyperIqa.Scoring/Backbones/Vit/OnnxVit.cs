using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Onnx;
using Microsoft.ML.OnnxRuntime;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>An int8 vision transformer in ONNX Runtime, on the CPU.</summary>
internal sealed class OnnxVit : IVitEngine
{
    private const string PixelsInput = "pixels", SharesInput = "position_shares";
    private const int Side = VitLayout.PatchSide;

    private readonly OnnxSession session;
    private readonly ThreadLocal<int> threads = new(() => 1);

    public OnnxVit(VitWeights weights)
    {
        OnnxSession.Start();
        Weights = weights;
        session = new OnnxSession(Build);
    }

    public VitWeights Weights { get; }

    /// <summary>Every x64 processor since 2013 or so has AVX2 and fused multiply-add, and computes alike.</summary>
    public string Arithmetic => Avx2.IsSupported && Fma.IsSupported
        ? "int8"
        : $"int8 on {RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    /// <summary>
    /// Sets how many threads a run takes when it is started from the calling one, and loads the graph.
    /// </summary>
    public void UseThreads(int count)
    {
        session.Load(count);
        threads.Value = count;
    }

    public void Run(RgbImage tile, BlockListener listener)
    {
        var (rows, columns, side) = (tile.Height / Side, tile.Width / Side, Weights.Layout.PositionSide);
        var inputs = new Dictionary<string, OrtValue>
        {
            [PixelsInput] = OrtValue.CreateTensorValueFromMemory(tile.Pixels, [1, rows, Side, columns, Side * 3]),
            [SharesInput] = OrtValue.CreateTensorValueFromMemory(
                PositionInterpolation.Matrix(side, rows, columns), [rows * columns, side * side]),
        };
        using var outputs = session.Run(inputs, threads.Value);
        for (var block = 0; block < outputs.Count; block++)
            listener(block, outputs[block].GetTensorDataAsSpan<float>());
    }

    public void Dispose()
    {
        session.Dispose();
        threads.Dispose();
    }

    private OnnxGraph Build()
    {
        var layout = Weights.Layout;
        var graph = new OnnxGraph("vit") { NeedsOptimising = false, HasFewSizes = true };
        var pixels = graph.Input(PixelsInput, DataType.Uint8, 1, "rows", Side, "columns", Side * 3);
        var shares = graph.Input(SharesInput, DataType.Float, "tokens", layout.PositionSide * layout.PositionSide);
        var operations = new FusedVitOperations(graph, Weights);
        var outputs = operations.Run(pixels.Cast(DataType.Float), shares.Apply("MatMul", operations.LearntPositions()));
        foreach (var (block, output) in outputs.Index())
            graph.Output($"block{block}", output, DataType.Float, 1, "tokens", layout.Channels);
        return graph;
    }
}
