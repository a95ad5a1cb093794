using System.CommandLine;
using HyperIqa.Cli.Options;

namespace HyperIqa.Cli.Eval;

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

    /// <summary>For one of <paramref name="count"/> tables.</summary>
    /// <returns>Null if neither flag is given.</returns>
    public bool? HigherIsBetter(ParseResult parsed, int index = 0, int count = 1) =>
        RepeatedOption.PickFlag(parsed, higher, lower, index, count, "table");

    public int TimesGiven(ParseResult parsed) => RepeatedOption.Flags(parsed, higher, lower).Length;

    /// <summary>The end of a message about scores that run against the MOS.</summary>
    public string Advice => $"Say which way it runs with {lower.Name} or {higher.Name}";
}
