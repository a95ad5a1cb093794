using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using HyperIqa.Scoring.Patches;
using Microsoft.ML.OnnxRuntime;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>What the heads say of one image or crop. See <see cref="PatchScores"/>.</summary>
/// <param name="Outputs">One for each window.</param>
internal sealed record HeadScores(float[] Outputs, float[] Embedding, float[] Severities);

/// <summary>Runs <see cref="OnnxHeads"/> on one image's features.</summary>
internal sealed class OnnxHeadSession : IDisposable
{
    private const string SemanticInput = "semantic", CellsInput = "cells", SharesInput = "shares";
    private const int WindowCells = Windows.Cells * Windows.Cells;

    private readonly HyperArchitecture architecture;

    public OnnxHeadSession(HyperArchitecture architecture, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        this.architecture = architecture;
        Session = new OnnxSession(() => Build(tensors));
    }

    public OnnxSession Session { get; }

    /// <param name="spaced">How many of the windows, from the first, make the image's score.</param>
    public HeadScores Score(PooledFeatures features, Windows windows, int spaced, int threads)
    {
        var count = windows.Corners.Count;
        var shares = new float[count];
        shares.AsSpan(0, spaced).Fill(1f / spaced);
        var inputs = new Dictionary<string, OrtValue>
        {
            [SharesInput] = OrtValue.CreateTensorValueFromMemory(shares, [1, count]),
        };
        foreach (var tap in architecture.Taps)
        {
            var side = architecture.CellsAcross(tap);
            inputs[$"tap{tap}"] = OrtValue.CreateTensorValueFromMemory(
                features.Taps[tap - 1], [count, side, side, architecture.PooledWidth(tap)]);
        }
        if (architecture.Hyper)
        {
            inputs[CellsInput] = OrtValue.CreateTensorValueFromMemory(CellsOf(windows), [count, WindowCells]);
            inputs[SemanticInput] = OrtValue.CreateTensorValueFromMemory(
                features.Semantic, [1, windows.Rows, windows.Columns, architecture.Backbone.Channels[3]]);
        }

        using var outputs = Session.Run(inputs, threads);
        float[] Read(Index index) => outputs[index].GetTensorDataAsSpan<float>().ToArray();
        return new HeadScores(Read(0), architecture.Hyper ? Read(1) : [], architecture.Faults is null ? [] : Read(^1));
    }

    public void Dispose() => Session.Dispose();

    /// <returns>[windows, 49]: each window's cells, counted row by row over the whole map.</returns>
    private static long[] CellsOf(Windows windows)
    {
        var cells = new long[windows.Corners.Count * WindowCells];
        for (var index = 0; index < cells.Length; index++)
        {
            var corner = windows.Corners[index / WindowCells];
            var (row, column) = Math.DivRem(index % WindowCells, Windows.Cells);
            cells[index] = ((corner.Top + row) * windows.Columns) + corner.Left + column;
        }
        return cells;
    }

    private OnnxGraph Build(IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        var graph = new OnnxGraph("heads");
        OnnxValue ChannelsFirst(string name, params object[] axes) =>
            graph.Input(name, DataType.Float, axes).Transpose(0, 3, 1, 2);
        OnnxValue Tap(int tap) => ChannelsFirst(
            $"tap{tap}", "windows", architecture.CellsAcross(tap), architecture.CellsAcross(tap),
            architecture.PooledWidth(tap));

        var patches = new WindowsOfOneImage(graph.Input(SharesInput, DataType.Float, 1, "windows"));
        var scores = new OnnxHeads(architecture, new OnnxLayers(graph, tensors, WeightStorage.Inputs), patches).Score(
            architecture.Taps.Select(Tap),
            () => ChannelsFirst(SemanticInput, 1, "rows", "columns", architecture.Backbone.Channels[3]));
        graph.Output("outputs", scores.Outputs, DataType.Float, "windows", 1);
        if (scores.Embeddings is { } embeddings)
            graph.Output("embedding", patches.Shares.Apply("MatMul", embeddings), DataType.Float, 1, "weights");
        if (scores.Severities is { } severities)
            graph.Output("severities", severities, DataType.Float, 1, FaultOutputs.HyperIqaCount);
        return graph;
    }

    /// <param name="Shares">[1, windows]: each one's weight in the image's mean.</param>
    private sealed record WindowsOfOneImage(OnnxValue Shares) : IOnnxPatches
    {
        public OnnxValue Cut(OnnxValue map)
        {
            const int channels = HyperArchitecture.HiddenChannels;
            var cells = map.Graph.Input(CellsInput, DataType.Int64, "windows", WindowCells);
            var places = map.Reshape(channels, -1).Transpose(1, 0).Apply("Gather", cells);
            return places.Transpose(0, 2, 1).Reshape(-1, channels, Windows.Cells, Windows.Cells);
        }

        public OnnxValue Mean(OnnxValue patches, long width) => Shares.Apply("MatMul", patches);

        public OnnxValue ByImage(OnnxValue patches, long width) => patches.Unsqueeze(0);
    }
}
