namespace HyperIqa.Cli.Output.Scores;

/// <summary>Whatever decides the scores, as the line that a hidden file beside a score file holds.</summary>
/// <param name="Scoring">The model's hash, the size and the sampling.</param>
/// <param name="Precision">Null in the files of version 0.1, and in a run that scores nothing.</param>
internal sealed record ScoreSettings(string Scoring, string? Precision = null)
{
    /// <summary>The share of the scale by which a kernel model's score may differ on Arm or a GPU.</summary>
    public const double Int8Spread = 0.015;

    private const string BeforePrecision = ", in ";

    /// <summary>Of the models after the first, each on a further line. They take no part in a match.</summary>
    public IReadOnlyList<ScoreSettings> Others { get; init; } = [];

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

    public override string ToString() => Precision is null ? Scoring : Scoring + BeforePrecision + Precision;
}
