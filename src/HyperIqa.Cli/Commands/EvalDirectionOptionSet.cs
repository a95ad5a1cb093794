using System.CommandLine;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Commands;

/// <summary>The pair of flags that say which way one side's scores run.</summary>
/// <param name="prefix">What both flags start with.</param>
/// <param name="where">Whose scores they are, as the start of a sentence.</param>
internal sealed class EvalDirectionOptionSet(string prefix, string where)
{
    private readonly Option<bool> lower =
        new($"{prefix}lower-score-is-better") { Description = $"{where}, a lower score means a better image." };

    private readonly Option<bool> higher = new($"{prefix}higher-score-is-better")
    {
        Description = "Says that a higher one does, so that a negative SRCC does not stop a comparison.",
    };

    public void AddTo(Command command)
    {
        command.Add(lower);
        command.Add(higher);
    }

    /// <returns>Null if neither flag is given.</returns>
    public bool? HigherIsBetter(ParseResult parsed) => (parsed.GetValue(higher), parsed.GetValue(lower)) switch
    {
        (true, true) => throw new BiqaException($"pass {higher.Name} or {lower.Name}, not both."),
        (false, false) => null,
        var (isHigher, _) => isHigher,
    };

    /// <summary>Scores that are read the wrong way round lose to anything, even to themselves.</summary>
    /// <param name="knowsDirection">
    /// Whether the scores are a model's. Its SRCC must then be negative beyond chance, which casts doubt on the MOS.
    /// </param>
    public void RequireAgreement(ParseResult parsed, string name, Result result, bool knowsDirection = false)
    {
        var figures = result.All.Agreement;
        var limit = knowsDirection ? -1.96 / Math.Sqrt(figures.Count - 1) : 0;
        if (HigherIsBetter(parsed) is not null || figures.Srcc >= limit)
            return;
        throw new BiqaException(
            $"{name}: its SRCC is {figures.Srcc:0.0000}, so its scores or the MOS may be read the wrong way round, and "
            + $"there is no paired test. Say which way it runs with {lower.Name} or {higher.Name}. "
            + "For the MOS, there are --lower-is-better and --higher-is-better.");
    }
}
