using System.Diagnostics;
using System.Security.Cryptography;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predict;

/// <summary>The model of one prediction. Its file is read at once, and its network loaded when first used.</summary>
internal sealed class PredictModel : IDisposable
{
    private readonly PredictRequest request;
    private readonly ModelChoice choice;
    private readonly Lazy<QualityModel> loaded;
    private readonly Lazy<string> hash;
    private readonly Task<(ModelInfo Info, ModelTraits Traits, string Options)> facts;

    // Dropped once the network is loaded, since the weights would otherwise be held twice.
    private Task<ModelFile>? reading;

    /// <param name="images">How many there are to score, if that is known.</param>
    public PredictModel(PredictRequest request, ComputeOptions compute, int? images)
    {
        this.request = request;
        choice = ModelChoice.For(request);
        reading = EarlyStart.Read(choice.Path);
        facts = FactsOf(reading);
        loaded = new(() => Load(compute, Math.Max(images ?? int.MaxValue, 1)));
        hash = new(() => Hash(ModelFile.PathOf(choice.Path)));
    }

    public QualityModel Loaded => loaded.Value;

    public ModelInfo Info => facts.GetAwaiter().GetResult().Info;

    public bool GivesDeviation => facts.GetAwaiter().GetResult().Traits.GivesDeviation;

    public bool HasFastForm => facts.GetAwaiter().GetResult().Traits.HasFastForm;

    /// <summary>The names of the faults that it can find.</summary>
    public IReadOnlyList<string> Faults =>
        [.. FaultOutputs.Known(facts.GetAwaiter().GetResult().Traits.FaultCount).Select(FaultNames.Of)];

    /// <summary>What a score file records. The model goes by its content, since its path may change.</summary>
    public ScoreSettings Settings =>
        new($"model {hash.Value} at {Options}", loaded.IsValueCreated ? Loaded.Precision : null);

    /// <summary>What the same command recorded before an upgrade replaced the built-in model.</summary>
    public IReadOnlyList<ScoreSettings> SettingsBeforeUpgrades =>
        choice.IsDefault ? [new ScoreSettings($"model {ModelChoice.FirstBuiltinHash} at {Options}")] : [];

    /// <summary><see cref="Settings"/>, for people.</summary>
    public string Description =>
        (Settings with { Scoring = $"{Name} ({hash.Value}) at {Options}" }).ToString();

    public string Name => choice.Name;

    /// <summary>By how much two machines may differ on one image. bfloat16 rounds far more coarsely.</summary>
    public double Tolerance => (Info.Scale.Max - Info.Scale.Min) * (
        !loaded.IsValueCreated ? 0.0005
        : Loaded.Precision == "bf16" ? 0.005
        : BaselineSettings()?.HasOtherInt8(Loaded.Precision) == true ? ScoreSettings.Int8Spread
        : 0.0005);

    private string Options => facts.GetAwaiter().GetResult().Options;

    public void Dispose()
    {
        if (loaded.IsValueCreated)
            Loaded.Dispose();
    }

    private ScoreSettings? BaselineSettings() =>
        request.Gate.Baseline is { } baseline ? ScoreSettings.ReadBeside(baseline) : null;

    private async Task<(ModelInfo, ModelTraits, string)> FactsOf(Task<ModelFile> reading)
    {
        // Not on the caller's thread, which has the network to load.
        var model = await reading.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var kind = ModelKinds.Of(model);
        return (model.Info, kind.Describe(model), kind.DescribeOptions(model.Info, ScoringOf(model)));
    }

    /// <summary>Among several models, one without a fast form runs as it always does.</summary>
    private ScoringOptions ScoringOf(ModelFile model) =>
        request is { Scoring.Fast: true, OtherModels.Count: > 0 } && !ModelKinds.Of(model).Describe(model).HasFastForm
            ? request.Scoring with { Fast = false }
            : request.Scoring;

    private static string Hash(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file))[..12];
    }

    private QualityModel Load(ComputeOptions compute, int images)
    {
        var clock = Stopwatch.StartNew();
        var file = reading!.GetAwaiter().GetResult();
        var model = new QualityModel(file, new QualityModelOptions
        {
            Device = compute.Device,
            Precision = compute.Precision,
            Threads = compute.Threads,
            Explain = request.NeedsFaults,
            Map = request.Maps is not null,
            Scoring = ScoringOf(file),
            Process = new ProcessPlan(images, Garbage.CollectOften),
        });
        reading = null;
        Log.Detail(
            "Loaded {Model} on {Device:l} in {Precision:l}, in {Seconds:0.000} s",
            request.Model ?? ShippedModels.Builtin, model.Device, model.Precision, clock.Elapsed.TotalSeconds);
        foreach (var warning in model.Warnings)
            Messages.Warning(request.OtherModels.Count > 0 ? $"{Name}: {warning}" : warning);
        return model;
    }
}
