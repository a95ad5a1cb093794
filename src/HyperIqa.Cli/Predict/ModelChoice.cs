using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predict;

/// <summary>The model that a prediction uses.</summary>
/// <param name="Path">Of its file, or of the run that holds it.</param>
/// <param name="Name">What messages call it.</param>
/// <param name="IsDefault">Whether the user asked for the built-in model, or for none.</param>
internal sealed record ModelChoice(string Path, string Name, bool IsDefault)
{
    /// <summary>The hash of the built-in model of biqa 0.1. Its scores are on the scale of HyperIQA's.</summary>
    public const string FirstBuiltinHash = "a667d73e6dfe";

    /// <summary>
    /// Scores that HyperIQA gave as the built-in model are only compared with, or joined by, its own.
    /// </summary>
    public static ModelChoice For(PredictRequest request)
    {
        if (request.Model is { } named && !(named == ShippedModels.Builtin && ShippedModels.IsMeant(named)))
            return new ModelChoice(named, $"the model {named}", IsDefault: false);

        var resumed = request.Resume && File.Exists(request.Output) ? request.Output : null;
        var earlier = request.Scoring.Fast ? null
            : Names(request.Gate.Baseline, ShippedModels.HyperIqaHash) ? request.Gate.Baseline
            : Names(resumed, ShippedModels.HyperIqaHash) || Names(resumed, FirstBuiltinHash) ? resumed
            : null;
        if (earlier is null)
            return new ModelChoice(ShippedModels.PathOf(ShippedModels.Builtin), "the built-in model", IsDefault: true);
        Messages.Note(
            $"note: {earlier} has HyperIQA's scores, so this run uses --model {ShippedModels.HyperIqa}. "
            + "For the built-in model, make that file again.");
        return new ModelChoice(
            ShippedModels.PathOf(ShippedModels.HyperIqa), $"the model {ShippedModels.HyperIqa}", IsDefault: true);
    }

    /// <summary>Whether the record beside a score file names the model with this hash.</summary>
    private static bool Names(string? scoreFile, string hash)
    {
        try
        {
            return scoreFile is not null && ScoreSettings.ReadBeside(scoreFile) is { } recorded
                && recorded.Scoring.Contains($"model {hash} ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            // Another run holds the record, which opening the score file reports.
            return false;
        }
    }
}
