using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Whatever decides the scores, as the line that a hidden file beside a score file holds.</summary>
/// <param name="Scoring">The model's hash, the size and the sampling.</param>
/// <param name="Precision">Null in the files of version 0.1.</param>
internal sealed record ScoreSettings(string Scoring, string? Precision = null)
{
    private const string BeforePrecision = ", in ";

    /// <summary>Of the models after the first, each on a further line. They take no part in a match.</summary>
    public IReadOnlyList<ScoreSettings> Others { get; init; } = [];

    /// <summary>How to name the model that made the scores, as far as its hash tells.</summary>
    public string Origin => Scoring.Split(' ').ElementAtOrDefault(1) switch
    {
        ShippedModels.HyperIqaHash => $"--model {ShippedModels.HyperIqa}",
        "a667d73e6dfe" => "--model FILE, for the built-in model of biqa 0.1, which CHANGELOG.md says how to get,",
        "2ee771a6fccc" => "--model FILE, for the built-in model of biqa 0.3, which CHANGELOG.md says how to get,",
        var hash when hash == NiqeDownload.File.Sha256[..12] => $"--model {NiqeDownload.ModelName}",
        var hash => $"--model FILE, for the model whose SHA-256 starts with {hash},",
    };

    public static string PathBeside(string scoreFile)
    {
        var full = Path.GetFullPath(scoreFile);
        return Path.Join(Path.GetDirectoryName(full), $".{Path.GetFileName(full)}.biqa");
    }

    /// <returns>Null for a score file without a record.</returns>
    public static ScoreSettings? ReadBeside(string scoreFile) =>
        File.Exists(PathBeside(scoreFile)) ? Parse(File.ReadAllText(PathBeside(scoreFile))) : null;

    /// <returns>Null for an empty record.</returns>
    public static ScoreSettings? Parse(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(BeforePrecision, 2))
            .Select(parts => new ScoreSettings(parts[0], parts.ElementAtOrDefault(1)))
            .ToArray();
        return lines is [var first, .. var others] ? first with { Others = others } : null;
    }

    /// <summary>What <see cref="Parse"/> reads.</summary>
    public string ToText() => string.Concat(Others.Prepend(this).Select(line => $"{line}\n"));

    public bool Matches(ScoreSettings other) =>
        Scoring == other.Scoring && (Precision is null || other.Precision is null || Precision == other.Precision);

    /// <summary>Whether both are int8, but on processors that round differently, such as "int8 on arm64".</summary>
    public bool HasOtherInt8(string? precision) =>
        Precision != precision && Precision?.Split(' ')[0] == "int8" && precision?.Split(' ')[0] == "int8";

    /// <summary>By how much two machines may differ on one image. bfloat16 rounds far more coarsely.</summary>
    /// <param name="other">The other machine's settings, if they are known.</param>
    public double Tolerance(ScoreScale scale, ScoreSettings? other = null) => (scale.Max - scale.Min) * (
        Precision == "bf16" ? 0.005 : HasOtherInt8(other?.Precision) ? 0.015 : 0.0005);

    public override string ToString() => Precision is null ? Scoring : Scoring + BeforePrecision + Precision;
}
