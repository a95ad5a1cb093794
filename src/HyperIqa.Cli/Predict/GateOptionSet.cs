using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predict;

/// <summary>The options of <c>biqa predict</c> that decide which images fail.</summary>
internal sealed class GateOptionSet
{
    private const string Any = "any", Duplicate = "duplicate";

    private readonly Option<GateRules?> failUnder = ParsedOption.Of(
        "--fail-under", "SCORE|N%", "Name the images that score worse than this, or the worst N%, and exit with 1.",
        "a number such as 42.5, or a share such as 10%", Limit);

    private readonly Option<string[]?> failOn = ParsedOption.Of(
        "--fail-on", "FAULT,…|any",
        $"Fail the images that have one of these: {string.Join(", ", FaultNames.All)}. {Duplicate} fails near copies.",
        $"{Any}, or some of {string.Join(",", FaultNames.All)},{Duplicate}", Names);

    private readonly Option<string> baseline = ParsedOption.Path(
        "--baseline", "SCORES", "An earlier output. An image that failed there passes if it is no worse.");

    private readonly Option<double?> maxDrop = ParsedOption.Points(
        "--max-drop", "Fail any image that is more than this much worse than its baseline, or has another shape.");

    private readonly Option<bool> allowReshaping =
        Reshaping.Option("Let --max-drop pass an image whose shape has changed.");

    /// <summary>The options that need no baseline.</summary>
    public IEnumerable<Option> Rules => [failUnder, failOn];

    public IEnumerable<Option> Options => [.. Rules, baseline, maxDrop, allowReshaping];

    public GateRules Read(ParseResult parsed)
    {
        var names = parsed.GetValue(failOn) ?? [];
        return (parsed.GetValue(failUnder) ?? new()) with
        {
            FailOn = names.Contains(Any) ? FaultNames.All : [.. names.Intersect(FaultNames.All)],
            FailsOnAny = names.Contains(Any),
            FailsOnDuplicates = names.Contains(Duplicate),
            Baseline = parsed.GetValue(baseline),
            MaxDrop = parsed.GetValue(maxDrop),
            AllowsReshaping = parsed.GetValue(allowReshaping),
        };
    }

    private static GateRules? Limit(string text) => ParsedOption.Number(text.TrimEnd('%')) switch
    {
        { } score when !text.EndsWith('%') => new() { FailUnder = score },
        > 0 and < 100 and var percent => new() { WorstPercent = (decimal)percent },
        _ => null,
    };

    private static string[]? Names(string text)
    {
        var names = text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        return names.Except([Any, Duplicate, .. FaultNames.All]).Any() ? null : names;
    }
}
