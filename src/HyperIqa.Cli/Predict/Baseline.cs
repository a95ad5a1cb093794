using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Files;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.ModelFiles;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>The earlier scores of <c>--baseline</c>, and whether they fit this run. One thread uses it.</summary>
internal sealed class Baseline
{
    private const string Remedy = "Make the baseline again with biqa predict --output.";
    private const int MaxDecimals = 6;

    /// <summary>It takes this many changed scores to suspect another model, and not just changed images.</summary>
    private const int ManyChanged = 10;

    private readonly string path;
    private readonly BaselineRows rows;
    private readonly bool hasScores;
    private readonly List<Prediction> unreadableBefore = [];
    private string? firstUnmatched;
    private string? firstPointer;
    private bool hasRecord;
    private bool hasMatch;
    private int unchanged;
    private int changed;
    private int changedWithoutSize;

    /// <param name="earlier">Error rows too.</param>
    /// <param name="tolerance">By how much two machines may differ on one image.</param>
    public Baseline(string path, IReadOnlyList<Prediction> earlier, double tolerance, bool higherIsBetter = true)
    {
        this.path = path;
        Tolerance = tolerance;
        rows = new BaselineRows(path, earlier, tolerance, higherIsBetter);
        var scores = earlier.Select(row => row.Score).OfType<double>().ToList();
        hasScores = scores.Count > 0;
        var decimals = Enumerable.Range(0, MaxDecimals)
            .FirstOrDefault(count => scores.TrueForAll(score => Math.Round(score, count) == score), MaxDecimals);
        Rounding = hasScores ? Math.Pow(10, -decimals) / 2 : 0;
    }

    /// <summary>A score that is worse than the baseline's by no more than this is no worse.</summary>
    public double Tolerance { get; }

    /// <summary>Half of the scores' last digit. A spreadsheet saves only the digits that it shows.</summary>
    public double Rounding { get; }

    /// <param name="command">Scores the images of this run as it does.</param>
    public static Baseline Read(GateRules rules, ScoreSettings settings, ScoreScale scale, string command)
    {
        var path = rules.Baseline!;
        var file = ScoreFile.Read(path, cause => $"{cause} {Remedy}");
        var rows = ScoreFile.Rows(file);
        var recorded = ScoreRecord.ReadSettings(path).FirstOrDefault();
        var tolerance = settings.Tolerance(scale, recorded);
        if (recorded is not null)
            RequireSameModel(path, recorded, settings, tolerance, command);
        if (rules.FailOn.Count > 0 && rows.Exists(row => row.Error is null) && !rows.Exists(row => row.IsExplained))
            throw new BiqaException($"{path} has no faults for --fail-on to compare with. Make it with --explain.");

        // A model that does not clamp its scores may pass the ends of its scale, but not by this much.
        var margin = (scale.Max - scale.Min) * (scale.Clamp ? 0.01 : 1);
        var highest = scale.IsUnbounded ? double.PositiveInfinity : scale.Max + margin;
        if (rows.Find(row => row.Score < scale.Min - margin || row.Score > highest) is { } wild)
        {
            throw new BiqaException(
                Invariant($"{path} gives {wild.Path} the score {wild.Score}, outside this model's scale of ")
                + Invariant($"{scale.Min:0.##} to {scale.Max:0.##}. It comes from another model, or a spreadsheet ")
                + $"took the decimal point for a thousands mark. {Remedy}");
        }

        var baseline = new Baseline(path, rows, tolerance, scale.HigherIsBetter) { hasRecord = recorded is not null };
        foreach (var note in file.Notes)
            Messages.Note($"note: {note}");
        if (baseline.Rounding > tolerance)
            Messages.Warning(Invariant($"{path} has rounded scores, so a drop of {baseline.Rounding} can go unseen."));
        var lost = rows.Find(row =>
            row.Error is null && row.Path.AsSpan().ContainsAny('?', '\uFFFD') && !ImageFinder.Exists(row.Path));
        if (lost is not null)
            Messages.Warning($"{path} names {lost.Path}, which seems to have lost letters. Save the file as UTF-8.");
        return baseline;
    }

    /// <summary>The earlier row of an image of this run, if both have a score.</summary>
    public Prediction? Find(Prediction row)
    {
        var before = Take(row.Path);
        if (before is { Error: not null } && row.Error is null)
            unreadableBefore.Add(before);
        if (before?.Score is not { } earlier || row.Score is not { } now)
            return null;
        if (Math.Abs(earlier - now) <= Tolerance + Rounding)
            unchanged++;
        else
            changed++;
        if (before.Size is null && Math.Abs(earlier - now) > Tolerance + Rounding)
            changedWithoutSize++;
        return before;
    }

    /// <summary>The row of an image that the gate must judge. It may be an error row.</summary>
    public Prediction? Take(string image)
    {
        var before = Match(image);
        if (before?.Error?.Contains("Git LFS pointer") == true)
            firstPointer ??= image;
        return before;
    }

    /// <summary>Notes an image that this run has and does not judge, so that it is not counted as gone.</summary>
    public void LeaveOut(string image) => Match(image);

    /// <summary>After the last image: how many rows matched none, by whether their files still exist.</summary>
    public (int Gone, int NotAmongInputs) CountUnmatched()
    {
        var existing = rows.Unmatched.Count(
            pair => ImageFinder.Exists(pair.Key.Path) || ImageFinder.Exists(pair.Value));
        return (rows.Unmatched.Count - existing, existing);
    }

    /// <returns>After the last image: why the run could not be compared with the baseline, or else null.</returns>
    public string? Error(bool allowsEmpty)
    {
        if (firstPointer is not null)
        {
            return $"{path} has no score for {firstPointer}, since its old version was a Git LFS pointer and not the "
                + "image. Install git-lfs, let it fetch the old version, and make the baseline again.";
        }
        if (!hasScores)
        {
            return allowsEmpty
                ? null
                : $"{path} holds no scores. {Remedy} If it is meant to be empty, pass --allow-empty.";
        }
        if (hasMatch || firstUnmatched is null)
            return null;
        var name = Path.GetFileName(ImageKey.Of(firstUnmatched));
        var example = rows.Unmatched.MaxBy(pair => Path.GetFileName(pair.Value) == name).Key;
        return $"no image of this run is in {path}. It has {example.Path}, and this run has {firstUnmatched}. Give "
            + "the same paths as when the baseline was made, or leave out --baseline if every image is new.";
    }

    /// <summary>After the last image: the reasons to doubt the comparison.</summary>
    public IEnumerable<string> Warnings(bool checksShapes = false)
    {
        if (checksShapes && changedWithoutSize > 0)
        {
            yield return $"{path} has no size for {Wording.Count(changedWithoutSize, "changed image")}, so a change "
                + "of shape would pass. Make the baseline again with --explain.";
        }
        if (!hasRecord && changed >= ManyChanged && changed > unchanged)
        {
            yield return $"{changed} of the {changed + unchanged} scores differ from those in {path}. Unless the "
                + $"images have changed, it comes from another model or other options. {Remedy}";
        }
        if (unreadableBefore.Count > 0)
        {
            yield return $"{path} has an error and no score for these, so they count as new: "
                + $"{Wording.List(unreadableBefore.Select(row => row.Path))}.";
        }
    }

    private static void RequireSameModel(
        string path, ScoreSettings recorded, ScoreSettings settings, double tolerance, string command)
    {
        if (recorded.Scoring != settings.Scoring)
        {
            throw new BiqaException(
                $"{path} was scored with {recorded}, and this run has {settings}. Either pass {recorded.Origin} with "
                + "the options that it had, or make the baseline again from the images as they were: "
                + $"{command} --explain --output {ShellWord.Quote(path)}");
        }
        if (recorded.HasOtherInt8(settings.Precision))
        {
            Messages.Note(
                $"note: {path} was scored in {recorded.Precision} and this run is in {settings.Precision}, so a fall "
                + Invariant($"of up to {tolerance:0.##} is no fall."));
        }
        else if (!recorded.Matches(settings))
        {
            Messages.Warning(
                $"{path} was scored in {recorded.Precision} and this run is in {settings.Precision}, so an unchanged "
                + "image may seem worse. Pass the same --precision to both.");
        }
    }

    private Prediction? Match(string image)
    {
        var before = rows.Take(image);
        if (before is null)
            firstUnmatched ??= image;
        else
            hasMatch = true;
        return before;
    }
}
