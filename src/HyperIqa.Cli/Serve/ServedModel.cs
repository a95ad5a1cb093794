using System.Buffers;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Serve;

/// <summary>Gives each image the row that <c>biqa predict --strengths</c> would. Any thread may use it.</summary>
internal sealed class ServedModel : IDisposable
{
    private const long BytesBetweenCollections = 32_000_000;

    private readonly PredictModel model;
    private readonly QualityGate gate;
    private long allocatedAtCollection;

    public ServedModel(string? name, QualityModelOptions options, GateRules rules)
    {
        if (rules.WorstPercent is not null || rules.FailsOnDuplicates)
            throw new BiqaException("images come one by one, so a gate cannot compare them. Use a score or a fault.");
        try
        {
            model = PredictModel.Open(name, options);
        }
        catch (BiqaException error) when (error.Kind == ErrorKind.InvalidInput)
        {
            throw new BiqaException(error.Message, error) { Kind = ErrorKind.InvalidModel };
        }
        gate = QualityGate.For(rules, model);
        foreach (var warning in Warnings)
            Messages.Warning(warning);

        try
        {
            // The network loads with its first image, which should be no user's.
            model.Model.Assess(ImageSource.FromPixels(new byte[32 * 32 * 3], 32, 32));
        }
        catch (UnreadableImageException)
        {
            // NIQE refuses so small an image, and has no network to load.
        }

        // Each image that is being scored blocks a thread of the pool, which must still have some for requests.
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(workers + ImagesAtOnce, completions);
    }

    /// <summary>Holds files as they arrive. New memory would cost a phone's photo several milliseconds more.</summary>
    public static ArrayPool<byte> Buffers { get; } = ArrayPool<byte>.Create(8 << 20, maxArraysPerBucket: 2);

    public int ImagesAtOnce => model.Model.ImagesAtOnce;

    public IReadOnlyList<string> Warnings => model.Model.Warnings;

    /// <summary>Describes the model and the gate.</summary>
    public JsonObject Describe() => new()
    {
        ["model"] = model.Description,
        ["higher_is_better"] = model.Model.HigherIsBetter,
        ["faults"] = new JsonArray([.. model.Faults.Select(name => (JsonNode)name)]),
        ["gate"] = gate.Description,
    };

    public async Task<JsonObject> RowAsync(ImageSource image, CancellationToken cancel)
    {
        var result = await model.Model.AssessAsync(image, cancel);
        return RowJson.Of(gate.Judge(Prediction.Of(image.Name, result, isExplained: true)));
    }

    /// <summary>Whatever went wrong, the one who asked gets a row, and the service goes on.</summary>
    public JsonObject ErrorRow(string name, Exception error, ErrorKind kind = ErrorKind.InvalidInput)
    {
        var cause = error as UnreadableImageException
            ?? new UnreadableImageException((error as BiqaException)?.Kind ?? kind, name, error.Message);
        return RowJson.Of(gate.Judge(Prediction.Of(name, cause)));
    }

    /// <summary>Call it after an answer. By itself the collector lets hundreds of megabytes pile up.</summary>
    public void CollectGarbage()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        if (allocated - allocatedAtCollection < BytesBetweenCollections)
            return;
        allocatedAtCollection = allocated;
        GC.Collect();
    }

    public void Dispose() => model.Dispose();
}
