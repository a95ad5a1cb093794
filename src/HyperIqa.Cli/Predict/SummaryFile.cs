using System.Text;
using System.Text.RegularExpressions;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>The Markdown of <c>--summary</c>, for a pull request's comment or a job's page.</summary>
internal sealed partial class SummaryFile(IReadOnlyList<Verdict> verdicts, RunDescription run)
{
    // With these the text stays under the 65,536 characters that GitHub allows in a comment.
    private const int MaxRows = 25, MaxCodeLength = 240;

    private readonly StringBuilder text = new();
    private readonly SortedSet<string> faultsShown = new(StringComparer.Ordinal);
    private readonly bool hasBaseline = verdicts.Any(verdict => verdict.BaselineScore is not null);

    public static OutputPath At(string? path) =>
        new("--summary", path, "md markdown", path is null || IsAppendedTo(path) ? null : "## Image quality: ");

    /// <summary>Whether the file is added to. Other commands of a GitHub step write to its summary too.</summary>
    public static bool IsAppendedTo(string path) =>
        AtomicFile.IsDevice(path) || path == Environment.GetEnvironmentVariable("GITHUB_STEP_SUMMARY");

    public static void Write(string path, IReadOnlyList<Verdict> verdicts, RunDescription run)
    {
        var markdown = new SummaryFile(verdicts, run).Compose();
        if (IsAppendedTo(path))
            File.AppendAllText(path, "\n" + markdown);
        else
            AtomicFile.WriteText(path, markdown);
    }

    /// <summary>Users' text in a code span, where no link, tag, emoji or @mention takes effect.</summary>
    private static string Code(string value)
    {
        // Renderers disagree on a backslash before a table's pipe, so that pipe is spelt out.
        var inside = Messages.Printable(value).Replace(@"\|", @"\\u007c").Replace("|", @"\|");
        var fence = new string('`', 1 + Backticks().Matches(inside).Select(run => run.Length).DefaultIfEmpty().Max());
        if (inside.Length + (2 * fence.Length) > MaxCodeLength)
            return Code("…" + string.Concat(value.EnumerateRunes().TakeLast(value.EnumerateRunes().Count() * 3 / 4)));
        var padding = inside is ['`' or ' ', ..] or [.., '`' or ' ' or '\\'] or "" ? " " : "";
        return fence + padding + inside + padding + fence;
    }

    // A reason may hold a file's name, or a decoder's words.
    private static string Reason(string reason) =>
        reason.Contains("duplicate of") || reason.Contains("decoder") ? Code(reason) : reason;

    [GeneratedRegex("`+")]
    private static partial Regex Backticks();

    private static string Number(double? score) => Invariant($"{score:0.##}");

    private string Compose()
    {
        var scored = run.WorstFirst(verdicts, verdict => verdict).ToList();
        var failing = scored.FindAll(verdict => verdict.Fails);
        var excused = scored.FindAll(verdict => verdict.IsExcused);
        var others = scored.FindAll(verdict => !verdict.Fails && !verdict.IsExcused);
        var unreadable = verdicts.Where(verdict => verdict.Row.Error is not null).ToList();

        Paragraph($"## Image quality: {Headline(scored.Count, failing.Count, unreadable.Count)}");
        if (run.GateError is not null)
            Paragraph($"```text\nerror: {Messages.Printable(run.GateError)}\n```");
        if (run.Counts is not null)
            Paragraph($"{run.Counts}");
        if (run.Rule is not null)
            Paragraph($"An image fails with {run.Rule}.");
        ScoreTable("Failing", failing, withReasons: true);
        Table(
            "Could not be scored", unreadable, ["File", "Cause"], each => [Code(each.Row.Path), Code(each.Row.Error!)]);
        ScoreTable("Failed in the baseline too, and no worse", excused);
        ScoreTable(
            run.Rule is null || run.GateError is not null ? "Worst first" : "Passing, with the worst first", others);

        var meanings = faultsShown.Where(fault => FaultMeaning.Of(fault) is not null).ToList();
        if (meanings.Count > 0)
            Paragraph(string.Join('\n', meanings.Select(fault => $"- **{fault}**: {FaultMeaning.Of(fault)}")));
        var better = run.HigherIsBetter ? "Higher" : "Lower";
        Paragraph(string.Join(' ', [$"{better} is better. Scored by biqa with {Code(run.ScoredWith)}.", .. run.Notes]));
        return text.ToString(0, text.Length - 1);
    }

    private string Headline(int scored, int failing, int unreadable)
    {
        var images = Wording.Count(scored, "image");
        var outcome = run.GateError is not null ? "the gate could not do its check"
            : verdicts.Count == 0 ? "no image to score"
            : run.Rule is null || scored == 0 ? $"{images} scored"
            : failing == 0 ? $"{images} passed"
            : $"{failing} of {images} failed";
        return unreadable == 0 ? outcome : $"{outcome}, {Wording.Count(unreadable, "file")} could not be scored";
    }

    private void ScoreTable(string title, List<Verdict> rows, bool withReasons = false)
    {
        string?[] header = ["Image", "Score", hasBaseline ? "Baseline" : null, "Faults", withReasons ? "Why" : null];
        Table(title, rows, [.. header.OfType<string>()], verdict =>
        {
            faultsShown.UnionWith(verdict.Row.Faults);
            string?[] cells =
            [
                Code(verdict.Row.Path),
                Number(verdict.Row.Score),
                hasBaseline ? Number(verdict.BaselineScore) : null,
                // A resumed row's faults come from a file, which could hold any text.
                string.Join(", ", verdict.Row.Faults.Select(name => FaultMeaning.Of(name) is null ? Code(name) : name)),
                withReasons ? string.Join("; ", verdict.Reasons.Select(Reason)) : null,
            ];
            return [.. cells.OfType<string>()];
        });
    }

    private void Table(string title, List<Verdict> rows, string[] header, Func<Verdict, string[]> cells)
    {
        if (rows.Count == 0)
            return;
        Paragraph($"### {title}");
        string[][] lines = [header, [.. header.Select(_ => "---")], .. rows.Take(MaxRows).Select(cells)];
        Paragraph(string.Join('\n', lines.Select(line => $"| {string.Join(" | ", line)} |")));
        if (rows.Count > MaxRows)
            Paragraph($"And {rows.Count - MaxRows} more.");
    }

    private void Paragraph(string paragraph) => text.Append(paragraph).Append("\n\n");
}
