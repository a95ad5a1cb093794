using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Google.Protobuf;
using HyperIqa.Scoring.ModelFiles;
using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Scoring.Onnx;

/// <summary>A graph in ONNX Runtime, on the CPU. Several threads may run it at once.</summary>
/// <param name="build">Makes the graph, when it is first needed.</param>
internal sealed class OnnxSession(Func<OnnxGraph> build) : IDisposable
{
    private readonly Lazy<OnnxGraph> graph = new(build);

    // The runtime fixes a session's threads when it loads the graph.
    private readonly ConcurrentDictionary<int, Lazy<InferenceSession>> byThreads = [];

    // The shared constants, which must stay where they are for as long as a session lives.
    private readonly ConcurrentBag<OrtValue> pinned = [];

    /// <summary>Loads ONNX Runtime. Call it before any other use of that library.</summary>
    /// <returns>Its version.</returns>
    public static string Start() => OnnxEnvironment.Get().GetVersionString();

    /// <summary>Does now what the first run with this many threads would have to do.</summary>
    public void Load(int threads) => For(threads);

    /// <param name="inputs">By name. They are disposed of.</param>
    /// <returns>The graph's outputs, in its order.</returns>
    public IDisposableReadOnlyCollection<OrtValue> Run(Dictionary<string, OrtValue> inputs, int threads)
    {
        try
        {
            var session = For(threads);
            foreach (var (name, (values, shape)) in graph.Value.FixedInputs)
            {
                inputs[name] = values is double[] doubles
                    ? OrtValue.CreateTensorValueFromMemory(doubles, shape)
                    : OrtValue.CreateTensorValueFromMemory((float[])values, shape);
            }
            using var options = new RunOptions();
            return session.Run(options, inputs, session.OutputNames);
        }
        finally
        {
            foreach (var input in inputs.Values)
                input.Dispose();
        }
    }

    public void Dispose()
    {
        foreach (var session in byThreads.Values.Where(session => session.IsValueCreated))
            session.Value.Dispose();
        byThreads.Clear();
        while (pinned.TryTake(out var constant))
            constant.Dispose();
    }

    private InferenceSession For(int threads) => byThreads.GetOrAdd(threads, _ => new(() => Open(threads))).Value;

    private InferenceSession Open(int threads)
    {
        var version = Start();

        using var options = new SessionOptions
        {
            IntraOpNumThreads = threads,
            EnableMemoryPattern = graph.Value.HasFewSizes,
            EnableCpuMemArena = graph.Value.HasFewSizes,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };

        // Its threads may spin while they wait within a run, but not on into the next session's.
        options.AddSessionConfigEntry("session.force_spinning_stop", "1");
        if (!graph.Value.NeedsOptimising)
            options.GraphOptimizationLevel = GraphOptimizationLevel.ORT_DISABLE_ALL;

        // The shared constants' location is looked up here, and not in a working directory that may be gone.
        options.AddSessionConfigEntry(
            "session.model_external_initializers_file_folder_path",
            Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory));
        foreach (var (name, tensor) in graph.Value.SharedConstants)
            options.AddInitializer(name, Pin(tensor));
        try
        {
            return new InferenceSession(graph.Value.ToModel().ToByteArray(), options);
        }
        catch (OnnxRuntimeException error)
        {
            throw new BiqaException(
                $"ONNX Runtime {version} in {AppContext.BaseDirectory} cannot load the model's network: "
                + $"{error.Message.Trim().TrimEnd('.')}. Use the version that HyperIqa.Scoring depends on.",
                error)
            {
                Kind = ErrorKind.DeviceUnavailable,
            };
        }
    }

    private OrtValue Pin(StoredTensor tensor)
    {
        // A byte[] may be read as an sbyte[], though C# will not cast one to the other directly.
        var whole = MemoryMarshal.TryGetArray(tensor.Data, out var part) && part.Count == part.Array!.Length
            ? part.Array
            : tensor.Data.ToArray();
        var value = OrtValue.CreateTensorValueFromMemory((sbyte[])(object)whole, tensor.Shape);
        pinned.Add(value);
        return value;
    }
}
