namespace HyperIqa.Cli.Output.Scores;

/// <summary>Whatever decides the scores, as the one line that a hidden file beside a score file holds.</summary>
/// <param name="Scoring">The model's hash, the size and the sampling.</param>
/// <param name="Precision">Null in the files of version 0.1, and in a run that scores nothing.</param>
internal sealed record ScoreSettings(string Scoring, string? Precision = null)
{
    private const string BeforePrecision = ", in ";

    public static string PathBeside(string scoreFile)
    {
        var full = Path.GetFullPath(scoreFile);
        return Path.Join(Path.GetDirectoryName(full), $".{Path.GetFileName(full)}.biqa");
    }

    /// <returns>Null for an empty line.</returns>
    public static ScoreSettings? Parse(string line) => line.Trim().Split(BeforePrecision, 2) switch
    {
        [""] => null,
        [var scoring, var precision] => new ScoreSettings(scoring, precision),
        var whole => new ScoreSettings(whole[0]),
    };

    public bool Matches(ScoreSettings other) =>
        Scoring == other.Scoring && (Precision is null || other.Precision is null || Precision == other.Precision);

    public override string ToString() => Precision is null ? Scoring : Scoring + BeforePrecision + Precision;
}
