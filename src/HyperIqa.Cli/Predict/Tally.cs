using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>Counts the verdicts of a run, for its last message and its exit code.</summary>
internal sealed class Tally
{
    private int scored;
    private int unreadable;
    private int failed;
    private int excused;
    private int withoutBaseline;
    private int notFound;

    public bool HasScores => scored > 0;

    /// <summary>Whether there are rows, and each is about a file that is not there.</summary>
    public bool FoundNothing => scored == 0 && notFound > 0 && notFound == unreadable;

    /// <summary>Whether a decoder complained of any file, which may have failed for that.</summary>
    public bool HasWarnings { get; private set; }

    public bool AllPassed => unreadable + failed + excused == 0;

    public ExitCode ExitCode =>
        failed > 0 ? ExitCode.GateFailed : unreadable > 0 ? ExitCode.UnreadableImages : ExitCode.Done;

    public void Add(Verdict verdict)
    {
        if (verdict.Row.Error is null)
            scored++;
        else
            unreadable++;
        if (verdict is { Row.Error: null, BaselineScore: null })
            withoutBaseline++;
        if (verdict.Row.ErrorKind == ErrorKind.ImageNotFound)
            notFound++;
        HasWarnings |= verdict.Row.Warnings.Count > 0;
        if (verdict.Fails)
            failed++;
        if (verdict.IsExcused)
            excused++;
    }

    /// <param name="gone">Null without a baseline.</param>
    public GateCounts Counts(int leftOut, int? gone) =>
        new(scored, gone is null ? null : withoutBaseline, gone, leftOut, unreadable);

    /// <summary>The last line of a run without a gate.</summary>
    public string Describe() =>
        $"Scored {Wording.Count(scored, "image")}.{(unreadable == 0 ? "" : $" Could not score {unreadable}.")}";

    /// <param name="failing">What the failed images are, such as "under 40".</param>
    public string Describe(string failing, GateCounts counts) =>
        $"Scored {Wording.Count(scored, "image")}, {failed} {failing}."
        + (excused == 0 ? "" : $" Excused {excused} that failed in the baseline too and got no worse.")
        + $" {counts}";
}
