namespace HyperIqa.Cli.Output.Pages;

/// <summary>What became of every image of a gate's inputs and of its baseline.</summary>
/// <param name="Checked">Scored and judged.</param>
/// <param name="New">Those of the checked that have no score in the baseline. Null without a baseline.</param>
/// <param name="Gone">In the baseline, and no longer there. Null without a baseline.</param>
/// <param name="LeftOut">Excluded, too small, another shard's, or in the baseline and not among the inputs.</param>
internal sealed record GateCounts(int Checked, int? New, int? Gone, int LeftOut, int Unreadable)
{
    public override string ToString() =>
        $"In all: {Checked} checked{(New is null ? "" : $" ({New} new), {Gone} gone")}, "
        + $"{LeftOut} left out, {Unreadable} unreadable.";
}
