using System.Diagnostics;
using System.Security.Cryptography;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predict;

/// <summary>An open model, with what messages, reports and a score file's record say of it.</summary>
internal sealed class PredictModel : IDisposable
{
    private static Task<ModelFile>? builtinBeingRead;

    private readonly Lazy<string> hash;
    private readonly string describedOptions;
    private readonly string? option;

    private PredictModel(string? name, ModelFile file, QualityModelOptions options)
    {
        Model = new QualityModel(file, options);
        option = name == ShippedModels.Builtin && ShippedModels.IsMeant(name) ? null : name;
        describedOptions = ModelKinds.Of(file).DescribeOptions(file.Info, options.Scoring ?? new());
        Screen = (options.Scoring ?? new()).Screen;
        hash = new(() => Hash(ModelFile.PathOf(name)));
    }

    public QualityModel Model { get; }

    public DetailView Screen { get; }

    /// <summary>What messages call it.</summary>
    public string Name => option is null ? "the built-in model" : $"the model {option}";

    public ScoreScale Scale => Model.Info.Scale;

    public ModelTraits Traits => Model.Traits;

    /// <summary>The names of the faults that it can find.</summary>
    public IReadOnlyList<string> Faults => [.. FaultOutputs.Known(Traits.FaultCount).Order().Select(FaultNames.Of)];

    public bool KnowsCorruption => FaultOutputs.Known(Traits.FaultCount).Contains(Fault.Corrupted);

    /// <summary>What a score file records. The model goes by its content, since its path may change.</summary>
    public ScoreSettings Settings => new($"model {hash.Value} at {describedOptions}", Model.Precision)
    {
        Model = option,
        HigherIsBetter = Scale.HigherIsBetter,
    };

    /// <summary><see cref="Settings"/>, for people.</summary>
    public string Description =>
        (Settings with { Scoring = $"{Name} ({hash.Value}) at {describedOptions}" }).ToString();

    /// <summary>Reads the default model on another core while the arguments are parsed, which takes as long.</summary>
    public static void ReadAhead(string[] arguments)
    {
        if (arguments is ["predict", ..] && !Array.Exists(arguments, word => word.Split('=')[0] == "--model"))
            builtinBeingRead = Task.Run(ModelReader.ReadBuiltin);
    }

    /// <param name="name">The value of <c>--model</c>, or null for the built-in model.</param>
    public static PredictModel Open(string? name, QualityModelOptions options) =>
        new(name, ModelReader.Read(ModelFile.PathOf(name)), options);

    /// <param name="images">How many there are to score, if that is known.</param>
    public static PredictModel Open(PredictRequest request, ComputeOptions compute, int? images)
    {
        var clock = Stopwatch.StartNew();
        var ahead = request.Model is null ? Interlocked.Exchange(ref builtinBeingRead, null) : null;
        var file = ahead?.GetAwaiter().GetResult() ?? ModelReader.Read(ModelFile.PathOf(request.Model));

        // Among several models, one without a fast form runs as it always does.
        var skipsFast = request.OtherModels.Count > 0 && !ModelKinds.Of(file).Describe(file).HasFastForm;
        var opened = new PredictModel(request.Model, file, new QualityModelOptions
        {
            Device = compute.Device,
            Precision = compute.Precision,
            Threads = compute.Threads,
            Explain = request.NeedsFaults,
            Map = request.Maps is not null,
            Scoring = request.Scoring with
            {
                Fast = request.Scoring.Fast && !skipsFast,
                LooksAtFullSize = request.Gate.FailOn.Count > 0,
            },
            Process = new ProcessPlan(Math.Max(images ?? int.MaxValue, 1), Garbage.CollectOften),
        });
        var model = opened.Model;
        Log.Detail(
            "Loaded {Model} on {Device:l} in {Precision:l}, in {Seconds:0.000} s",
            request.Model ?? ShippedModels.Builtin, model.Device, model.Precision, clock.Elapsed.TotalSeconds);
        foreach (var warning in model.Warnings)
            Messages.Warning(request.OtherModels.Count > 0 ? $"{opened.Name}: {warning}" : warning);
        return opened;
    }

    /// <summary>Throws unless it can find each of the faults that an option names.</summary>
    public void RequireFaults(IEnumerable<string> faults, string flag)
    {
        if (faults.Except(Faults).FirstOrDefault() is not { } unknown)
            return;
        throw new BiqaException(Traits.KnowsFaults
            ? $"{Name} does not know the fault {unknown}, so {flag} could never find it. Use the built-in model, or "
                + $"some of {string.Join(", ", Faults)}."
            : $"{Name} knows no faults, so {flag} could never find an image {unknown}. "
                + $"Go by the score, or by the size with {flag} {FaultNames.Of(Fault.Small)}.");
    }

    public void Dispose() => Model.Dispose();

    private static string Hash(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file))[..12];
    }
}
