using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Whatever decides one column of scores.</summary>
/// <param name="Scoring">The model's hash, the size and the sampling.</param>
/// <param name="Precision">Null in the records of biqa 0.1.</param>
internal sealed record ScoreSettings(string Scoring, string? Precision = null)
{
    public string Column { get; init; } = "score";

    /// <summary>The value of <c>--model</c>. Null for the default, and in the records up to biqa 0.3.</summary>
    public string? Model { get; init; }

    /// <summary>Null in the records up to biqa 0.3, but for NIQE's.</summary>
    public bool? HigherIsBetter { get; init; }

    /// <summary>The option that chooses the model which made the scores.</summary>
    public string Origin => (Scoring.Split(' ').ElementAtOrDefault(1), Model) switch
    {
        (ShippedModels.HyperIqaHash, _) => $"--model {ShippedModels.HyperIqa}",
        (var hash, _) when hash == NiqeDownload.File.Sha256[..12] => $"--model {NiqeDownload.ModelName}",
        ("a667d73e6dfe", _) => "--model FILE (the built-in model of biqa 0.1: see CHANGELOG.md)",
        ("2ee771a6fccc", _) => "--model FILE (the built-in model of biqa 0.3: see CHANGELOG.md)",
        (var hash, null) => $"--model FILE (the one whose SHA-256 starts with {hash})",
        var (hash, name) => $"--model {ShellWord.Quote(name)} (whose SHA-256 started with {hash})",
    };

    public bool Matches(ScoreSettings other) =>
        Column == other.Column && Scoring == other.Scoring
        && (Precision is null || other.Precision is null || Precision == other.Precision);

    /// <summary>Whether both are int8, but on processors that round differently, such as "int8 on arm64".</summary>
    public bool HasOtherInt8(string? precision) =>
        Precision != precision && Precision?.Split(' ')[0] == "int8" && precision?.Split(' ')[0] == "int8";

    /// <summary>By how much two machines may differ on one image. bfloat16 rounds far more coarsely.</summary>
    /// <param name="other">The other machine's settings, if they are known.</param>
    public double Tolerance(ScoreScale scale, ScoreSettings? other = null) => (scale.Max - scale.Min) * (
        Precision == "bf16" ? 0.005 : HasOtherInt8(other?.Precision) ? 0.015 : 0.0005);

    public override string ToString() => Precision is null ? Scoring : $"{Scoring}, in {Precision}";
}
