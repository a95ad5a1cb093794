using HyperIqa.Cli.Reports;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predicting;

/// <summary>Counts the verdicts of a run, for its last message and its exit code.</summary>
internal sealed class Tally
{
    private int scored;
    private int unreadable;
    private int failed;
    private int excused;

    public bool IsUneventful => unreadable + failed + excused == 0;

    public ExitCode ExitCode =>
        failed > 0 ? ExitCode.GateFailed : unreadable > 0 ? ExitCode.UnreadableImages : ExitCode.Done;

    public void Add(Verdict verdict)
    {
        if (verdict.Row.Error is null)
            scored++;
        else
            unreadable++;
        if (verdict.Fails)
            failed++;
        if (verdict.IsExcused)
            excused++;
    }

    /// <param name="failing">What the failed images are, such as "under 40". Null without a gate.</param>
    public string Describe(string? failing) =>
        $"Scored {Wording.Count(scored, "image")}{(failing is null ? "" : $", {failed} {failing}")}."
        + (excused == 0 ? "" : $" Excused {excused} that failed in the baseline too and got no worse.")
        + (unreadable == 0 ? "" : $" Could not read {unreadable}.");
}
