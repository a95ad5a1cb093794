using System.Diagnostics;
using System.Security.Cryptography;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Core.Experiments;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Cli.Predicting;

/// <summary>The model of one prediction. Its file is read at once, and its network loaded when first used.</summary>
internal sealed class PredictModel : IDisposable
{
    /// <summary>The hashes of the built-in models of earlier releases. They all score on one scale.</summary>
    private static readonly string[] EarlierBuiltins = ["a667d73e6dfe"];

    private readonly PredictRequest request;
    private readonly Lazy<Scorer> scorer;
    private readonly Lazy<string> hash;
    private readonly Task<(ModelInfo Info, bool GivesDeviation, bool KnowsFaults)> facts;

    // Dropped once the network is loaded, since the weights would otherwise be held twice.
    private Task<ModelFile>? reading;

    public PredictModel(PredictRequest request, ComputeOptions compute)
    {
        this.request = request;
        reading = EarlyStart.Read(request.Model);
        facts = FactsOf(reading);
        scorer = new(() => Load(compute));
        hash = new(() => Hash(ModelFile.PathOf(request.Model)));
    }

    public Scorer Scorer => scorer.Value;

    public ModelInfo Info => facts.GetAwaiter().GetResult().Info;

    public bool GivesDeviation => facts.GetAwaiter().GetResult().GivesDeviation;

    public bool KnowsFaults => facts.GetAwaiter().GetResult().KnowsFaults;

    /// <summary>What a score file records. The model goes by its content, since its path may change.</summary>
    public ScoreSettings Settings =>
        new($"model {hash.Value} at {Options}", scorer.IsValueCreated ? Scorer.Precision : null);

    /// <summary>What the same command recorded before an upgrade replaced the built-in model.</summary>
    public IReadOnlyList<ScoreSettings> SettingsBeforeUpgrades => request.Model == ModelFile.Builtin
        ? [.. EarlierBuiltins.Select(earlier => new ScoreSettings($"model {earlier} at {Options}"))]
        : [];

    /// <summary><see cref="Settings"/>, for people.</summary>
    public string Description =>
        (Settings with { Scoring = $"{Name} ({hash.Value}) at {Options}" }).ToString();

    public string Name => request.Model == ModelFile.Builtin ? "the built-in model" : $"the model {request.Model}";

    /// <summary>By how much two machines may differ on one image. bfloat16 rounds far more coarsely.</summary>
    public double Tolerance =>
        (Info.Scale.Max - Info.Scale.Min) * (scorer.IsValueCreated && Scorer.Precision == "bf16" ? 0.005 : 0.0005);

    private string Options
    {
        get
        {
            var (asked, trained) = (request.Scoring, Info.Preprocessing);
            var size = asked.NativeSize ? "native size"
                : (asked.ShortSide ?? trained.ShortSide) is { } side ? $"size {side}" : "its own size";
            var sampling = asked.Sampling ?? trained.Sampling;
            return $"{size}, {sampling.ToString().ToLowerInvariant()} sampling"
                + (sampling == Sampling.Crops ? $", seed {asked.Seed}" : "");
        }
    }

    /// <summary>Whether <c>--size</c> has an image of this short side scored at another size than usual.</summary>
    public bool MovesScale(int shortSide)
    {
        if (request.Scoring is { NativeSize: false, ShortSide: null })
            return false;
        var asked = Math.Min(shortSide, request.Scoring.ShortSide ?? int.MaxValue);
        var usual = Math.Min(shortSide, Info.Preprocessing.ShortSide ?? int.MaxValue);
        return asked != usual || Info.Preprocessing.Width is not null;
    }

    public void Dispose()
    {
        if (scorer.IsValueCreated)
            Scorer.Dispose();
    }

    private static async Task<(ModelInfo, bool, bool)> FactsOf(Task<ModelFile> reading)
    {
        // Not on the caller's thread, which has the network to load.
        var model = await reading.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        return (model.Info, MethodTable.Of(model).GivesDeviation(model), Scorer.ModelKnowsFaults(model));
    }

    private static string Hash(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file))[..12];
    }

    private Scorer Load(ComputeOptions compute)
    {
        var clock = Stopwatch.StartNew();
        var loaded = new Scorer(reading!.GetAwaiter().GetResult(), compute, request.Scoring);
        reading = null;
        Log.Detail(
            "Loaded {Model} on {Device:l} in {Precision:l}, in {Seconds:0.000} s",
            request.Model, loaded.Device, loaded.Precision, clock.Elapsed.TotalSeconds);
        if (loaded.Mismatch is { } mismatch)
            Messages.Warning(mismatch);
        if (loaded.PrecisionWarning is { } precision)
            Messages.Warning(precision);
        return loaded;
    }
}
