using HyperIqa.Core.Experiments;
using HyperIqa.Core.Training;

namespace HyperIqa.Cli.Eval;

/// <summary>Where scores come from: a model, a run, a table of predictions, or a recipe to train.</summary>
/// <param name="Path">As the user gave it.</param>
/// <param name="DirectionAdvice">Names the flags that state its direction.</param>
internal sealed record ScoreSource(string Path, bool IsTable, string DirectionAdvice)
{
    /// <summary>What to train on each split. <see cref="Path"/> is then only its name.</summary>
    public RecipeChoice? Recipe { get; init; }

    public bool IsFast { get; init; }

    public string? Column { get; init; }

    /// <summary>What messages call the option that gives <see cref="Column"/>, if not --score-column.</summary>
    public string? ColumnFlag { get; init; }

    /// <summary>Null leaves a model the direction of its scale, and a run its own. A table's is then true.</summary>
    public bool? HigherIsBetter { get; init; }

    /// <summary>Whether a flag gave the direction of this source in particular.</summary>
    public bool IsDirectionStated { get; init; }

    /// <summary>Whether it is a folder without a model, which can only have a saved test.</summary>
    public bool IsSavedTest =>
        !IsTable && Recipe is null && Directory.Exists(Path) && !File.Exists(new RunFolder(Path).Model);

    /// <summary>Scores that are read the wrong way round lose to anything, even to themselves.</summary>
    /// <param name="name">What the error calls the result, if not by <see cref="Path"/>.</param>
    public void RequireAgreement(Result result, string? name = null)
    {
        // A model knows its direction. Its SRCC must be negative beyond chance, which casts doubt on the MOS.
        var knowsDirection = !IsTable && (!IsSavedTest || new SharedRun(Path).IsStarted);
        var figures = result.All.Agreement;
        if (IsDirectionStated || figures.Srcc >= (knowsDirection ? -1.96 / Math.Sqrt(figures.Count - 1) : 0))
            return;
        throw new BiqaException(
            $"{name ?? Path}: its SRCC is {figures.Srcc:0.0000}, so its scores or the MOS may be read the wrong way "
            + $"round, and there is no paired test. {DirectionAdvice}. "
            + "For the MOS, there are --lower-is-better and --higher-is-better.");
    }
}
