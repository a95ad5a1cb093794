using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predict;

/// <summary>The options of <c>biqa predict</c> that decide which images fail.</summary>
internal sealed class GateOptionSet
{
    private const string Any = "any";

    private readonly Option<double?> failUnder = ParsedOption.Of(
        "--fail-under", "SCORE", "Name the images that score worse than this, and exit with 1.",
        "a number, such as 42.5", ParsedOption.Number);

    private readonly Option<string?> failOn = ParsedOption.Of(
        "--fail-on", "FAULT,…|any", $"Fail the images that have one of these: {string.Join(", ", FaultNames.All)}.",
        $"{Any}, or some of {string.Join(",", FaultNames.All)}", text => Faults(text) is null ? null : text);

    private readonly Option<string> baseline = ParsedOption.Path(
        "--baseline", "SCORES", "An earlier output. An image that failed there passes if it is no worse.");

    private readonly Option<double?> maxDrop = ParsedOption.Points(
        "--max-drop", "Fail any image that is more than this much worse than its baseline.");

    public IEnumerable<Option> Options => [failUnder, failOn, baseline, maxDrop];

    public GateRules Read(ParseResult parsed) => new()
    {
        FailUnder = parsed.GetValue(failUnder),
        FailOn = parsed.GetValue(failOn) is { } names ? Faults(names)! : [],
        FailsOnAny = parsed.GetValue(failOn)?.Contains(Any, StringComparison.OrdinalIgnoreCase) ?? false,
        Baseline = parsed.GetValue(baseline),
        MaxDrop = parsed.GetValue(maxDrop),
    };

    /// <returns>Null unless the text is a list of faults.</returns>
    private static IReadOnlyList<string>? Faults(string text)
    {
        var names = text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Distinct().ToList();
        return names is [Any] ? FaultNames.All : names.TrueForAll(FaultNames.All.Contains) ? names : null;
    }
}
