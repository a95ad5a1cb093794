using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;
using HyperIqa.Cli.Sources;
using HyperIqa.Core.Experiments.Comparing;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Diff;

/// <summary>Pairs and scores the two sides of <c>biqa diff</c>, and writes each thing that it asks for.</summary>
internal sealed class DiffRun(SideRequest request, Side old, Side @new)
{
    private const int LeastPairsForGate = 5, RegressionsShown = 5;
    private const double MostSizeRatio = 1.25;

    public IReadOnlyList<string> Suffixes { get; init; } = [];

    public double? MaxMeanDrop { get; init; }

    public double? MaxDrop { get; init; }

    public bool AllowsReshaping { get; init; }

    private bool HasGate => (MaxMeanDrop ?? MaxDrop) is not null;

    public ExitCode Run()
    {
        using var scorer = new SideScorer(request, old, @new);
        var result = Compare(scorer);
        request.Write(
            result.Answer, text => WriteText(text, result), result.ToJson, result.Pairs.Select(pair => pair.ToJson()),
            scorer.Warnings);

        var failing = result.Pairs.Where(pair => pair.Reasons.Count > 0).ToList();
        foreach (var pair in failing)
            Messages.Note($"fail: {pair.New.Path}: {string.Join("; ", pair.Reasons)}");
        List<string> failures = result.MeanDropFailure(MaxMeanDrop) is { } failure ? [failure] : [];
        if (failing.Count > 0)
            failures.Add($"{failing.Count} of {Wording.Count(result.Pairs.Count, "pair")} failed.");
        failures.ForEach(each => Messages.Note($"fail: {each}"));
        if (HasGate && failures.Count == 0)
            Messages.Note($"The gate passes on {result.Pairs.Count} pairs.");
        scorer.WriteReport(context => new DiffPage(result, context).Render(WorstFiles(result), failures));

        return failures.Count > 0 ? ExitCode.GateFailed
            : result.UnpairedOld.Count + result.UnpairedNew.Count > 0 ? ExitCode.UnreadableImages
            : ExitCode.Done;
    }

    private static void WriteText(TextWriter text, DiffResult result)
    {
        text.WriteLine(Messages.Printable(result.Means));
        if (result.Losses == 0)
            return;
        text.WriteLine($"{text.NewLine}The worst regressions:");
        var lines = result.Pairs.Take(Math.Min(result.Losses, RegressionsShown)).Select(pair => new[]
        {
            result.Signed(pair.Difference), result.Fixed(pair.OldScore), result.Fixed(pair.NewScore),
            Messages.Printable(pair.New.Path),
        });
        Table.WriteAligned(text, [["difference", "old", "new", "path"], .. lines]);
    }

    private static List<LeftOut> Tell(IEnumerable<LeftOut> files)
    {
        var all = files.ToList();
        all.ForEach(file => Messages.Error($"{file.Path}: {file.Reason}"));
        return all;
    }

    private static LeftOut Unpaired(ImageInput image) => new(image.Path, image.Error!);

    private static IEnumerable<LeftOut> Unscored(IEnumerable<Prediction> rows) =>
        rows.Where(row => row.Error is not null).Select(row => new LeftOut(row.Path, row.Error!));

    /// <summary>Two files that are named one by one are a pair, whatever their names.</summary>
    private OneToOnePairing Pair() =>
        (old, @new) is ({ Table: null, Images: [var first] }, { Table: null, Images: [var second] })
        && first.Path == old.Name && second.Path == @new.Name
            ? new([first], [second with { Name = first.Name }], Suffixes)
            : new(old.Images, @new.Images, Suffixes);

    private DiffResult Compare(SideScorer scorer)
    {
        var pairing = Pair();
        var places = pairing.Pairs.ToList();
        if (places.Count == 0)
        {
            var examples = pairing.UnpairedNew.Take(1).Concat(pairing.UnpairedOld.Take(1));
            Tell(examples.Select(Unpaired));
            throw new BiqaException(
                $"no image of {old.Name} pairs with one of {@new.Name}. Names must be the same but for the extension "
                + "and any --suffix.");
        }
        var unpairedOld = Tell(pairing.UnpairedOld.Select(Unpaired));
        var unpairedNew = Tell(pairing.UnpairedNew.Select(Unpaired));
        RequireEnough(places.Count);

        var before = scorer.Score(old, [.. places.Select(pair => pair.Old)]);
        var after = scorer.Score(@new, [.. places.Select(pair => pair.New)]);
        var pairs = Check(scorer, [.. before.Zip(after)]);
        unpairedOld.AddRange(Tell(Unscored(pairs.Select(pair => pair.Old))));
        unpairedNew.AddRange(Tell(Unscored(pairs.Select(pair => pair.New))));
        pairs.RemoveAll(pair => (pair.Old.Error ?? pair.New.Error) is not null);
        RequireEnough(pairs.Count);
        return new DiffResult(pairs.Select(pair => Judge(pair, scorer)), scorer.HigherIsBetter)
        {
            OldName = old.Name,
            NewName = @new.Name,
            Measure = scorer.Measure,
            UnpairedOld = unpairedOld,
            UnpairedNew = unpairedNew,
        };
    }

    /// <summary>Looks at the pixels of each pair. Where a side is a table, there are only sizes to go by.</summary>
    private List<CheckedPair> Check(SideScorer scorer, List<(ImageResult Old, ImageResult New)> pairs)
    {
        static bool IsScored((ImageResult Old, ImageResult New) pair) =>
            (pair.Old.Row.Error ?? pair.New.Row.Error) is null;
        static CheckedPair BySize((ImageResult Old, ImageResult New) pair) =>
            new(pair.Old.Row, pair.New.Row) { Change = Reshaping.Between(pair.Old.Row, pair.New.Row) };

        if ((old.Table ?? @new.Table) is not null)
            return pairs.ConvertAll(BySize);
        var model = scorer.Model!.Model;
        var check = new PairCheck(model, request.Images.Limit);
        var results = ProgressLine.Collect("comparing", pairs.Count, Pipeline.InOrder(
            pairs, model.ImagesAtOnce, pair => IsScored(pair) ? check.Check(pair.Old, pair.New) : BySize(pair)));
        if (results.Where(pair => pair.IsHidden).Select(pair => pair.New.Path).ToList() is [_, ..] hidden)
        {
            scorer.Warn(
                $"the scored size hides most of the detail that differs in {Wording.Count(hidden.Count, "pair")}: "
                + $"{Wording.List(hidden)}. If you have the originals, run biqa compare on each side and diff its "
                + "tables. If not, try a larger --size, up to --size native.");
        }
        WarnOfSizes(scorer, pairs.FindAll(IsScored));
        return results;
    }

    private ScoredPair Judge(CheckedPair found, SideScorer scorer)
    {
        var pair = ScoredPair.Of(found.Old, found.New, scorer.HigherIsBetter);
        var place = found.New.Place is null ? "" : $" at {found.New.Place}";
        if (pair.Difference < -MaxDrop)
            pair.Reasons.Add(Invariant($"it is {-pair.Difference:0.######} worse than {found.Old.Path}{place}"));
        if (found.Change is not null && !AllowsReshaping)
            pair.Reasons.Add($"{found.Change}, which takes {Reshaping.Flag}");
        if (HasGate && found is { Old.Warnings: [], New.Warnings: [_, ..] } && scorer.Model?.KnowsCorruption == false)
            pair.Reasons.Add(QualityGate.Unjudgeable(found.New));
        return pair;
    }

    private static void WarnOfSizes(SideScorer scorer, List<(ImageResult Old, ImageResult New)> pairs)
    {
        var uneven = pairs.FindAll(pair => Math.Max(pair.Old.ScoredSide, pair.New.ScoredSide)
            > MostSizeRatio * Math.Min(pair.Old.ScoredSide, pair.New.ScoredSide));
        if (uneven is [var (before, after), ..])
        {
            scorer.Warn(
                $"in {Wording.Count(uneven.Count, "pair")} the model sees two sizes, which alone moves a score: short "
                + $"sides of {before.ScoredSide} for {before.Row.Path} and {after.ScoredSide} for {after.Row.Path}. "
                + "Resize one side to match the other.");
        }
        if (pairs.Exists(pair => pair.Old.MovesScale || pair.New.MovesScale))
            Messages.Note("note: --size moves the model's scale, so go by the differences and not by the scores.");
    }

    private void RequireEnough(int pairs)
    {
        if (pairs == 0)
            throw new BiqaException($"no pair of {old.Name} and {@new.Name} has both its scores. Mend those files.");
        if (pairs < LeastPairsForGate && HasGate)
        {
            throw new BiqaException(
                $"a gate needs at least {LeastPairsForGate} pairs, and {old.Name} and {@new.Name} have {pairs}. "
                + "Add images, or leave out --max-mean-drop and --max-drop.");
        }
    }

    private List<(string Old, string New)> WorstFiles(DiffResult result)
    {
        var worst = result.Worst.ToList();
        List<(string Old, string New)> files =
        [
            .. old.Files(worst.Select(pair => pair.Old.Path), request.DataRoot)
                .Zip(@new.Files(worst.Select(pair => pair.New.Path), request.DataRoot)),
        ];
        if (files.Exists(pair => File.Exists(pair.Old) && Path.GetFullPath(pair.Old) == Path.GetFullPath(pair.New)))
            Messages.Warning("both sides name the same files, so the page shows them twice as they are now.");
        return files;
    }
}
