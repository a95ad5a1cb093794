using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predict;

/// <summary>The options that decide which images are scored, and how.</summary>
internal sealed class ImageOptionSet
{
    private const int Native = 0, LeastSize = 224;

    private readonly Option<string[]> exclude = new("--exclude")
    {
        Description = "Pass over the files and folders that match, such as icons or \"*.gif\". It may be repeated.",
        HelpName = "PATTERN",
    };

    private readonly Option<int?> minSize = ParsedOption.Of<int?>(
        "--min-size", "PIXELS", "Pass over images whose short side is under this, such as icons.",
        "a whole number of pixels", text => int.TryParse(text, out var side) && side >= 0 ? side : null);

    private readonly Option<int?> size = ParsedOption.Of<int?>(
        "--size", "PIXELS|native", "The screen's short side, or native for 100 %. By default, the model's own.",
        $"native, or a number from {LeastSize} to {Preprocessing.MaxSide}",
        text => text == "native" ? Native
            : int.TryParse(text, out var side) && side is >= LeastSize and <= Preprocessing.MaxSide ? side : null);

    private readonly Option<Sampling> sampling = CommonOptions.Choice<Sampling>(
        "--sampling", "How patches are chosen. By default, as the model was trained.");

    private readonly Option<double?> maxMegapixels = ParsedOption.Of(
        "--max-megapixels", "N", $"Refuse larger images. By default, {ImageReadOptions.DefaultMaxMegapixels}.",
        "a number over 0", text => ParsedOption.Number(text) is > 0 and var limit ? limit : (double?)null);

    private readonly Option<bool> fast = CommonOptions.Fast();
    private readonly Option<int> seed = CommonOptions.Seed();

    public IEnumerable<Option> Selection => [exclude, minSize];

    public IEnumerable<Option> Scoring => [.. ChangingScores, maxMegapixels];

    /// <summary>Scores can be compared only where these are the same.</summary>
    public IEnumerable<Option> ChangingScores => [fast, size, sampling, seed];

    public PredictRequest Read(ParseResult parsed, IReadOnlyList<string> paths, string? model) =>
        new(paths, model, ReadScoring(parsed))
        {
            Exclude = parsed.GetAll(exclude, "a pattern, such as icons or \"*.gif\""),
            MinSize = parsed.GetValue(minSize),
        };

    public ScoringOptions ReadScoring(ParseResult parsed) => new()
    {
        NativeSize = parsed.GetValue(size) == Native,
        ShortSide = parsed.GetValue(size) is not Native and var side ? side : null,
        Fast = parsed.GetValue(fast),
        Sampling = parsed.GetIfGiven(sampling),
        Seed = parsed.GetValue(seed),
        Limits = new()
        {
            MaxMegapixels = parsed.GetValue(maxMegapixels) ?? ImageReadOptions.DefaultMaxMegapixels,
            LimitOption = maxMegapixels.Name,
        },
    };
}
