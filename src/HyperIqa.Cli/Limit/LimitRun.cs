using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Predict;
using HyperIqa.Cli.Sources;
using HyperIqa.Data.Images.Similarity;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Limit;

/// <summary>Scores the keepers and the rejects of <c>biqa limit</c>, and writes each thing that it asks for.</summary>
internal sealed class LimitRun(SideRequest request, Side keep, Side reject)
{
    private readonly List<LeftOut> unscored = [];

    public static LimitRun OfLabels(SideRequest request, string path, LabelOptions options)
    {
        var labels = new LabelTable(path, options);
        Side.Tell(labels.Notes);
        var (keepName, rejectName) = ($"the keepers of {path}", $"the rejects of {path}");
        if (labels.HasScores)
        {
            if (options.ScoreColumn is null)
            {
                Messages.Note($"note: {path}: the scores are read from {Wording.Quote(labels.Keep.Heading)}. "
                    + "To score the images instead, pass --model builtin.");
            }
            return new LimitRun(
                request, Side.OfTable(keepName, labels.Keep, request),
                Side.OfTable(rejectName, labels.Reject, request));
        }

        var all = labels.Keep with { Rows = [.. labels.Keep.Rows, .. labels.Reject.Rows] };
        var files = Side.Locate(all, request.DataRoot).ConvertAll(FromHere);
        if (!files.Exists(ImageFinder.Exists))
        {
            throw new BiqaException(
                $"{path}: none of its images is there, such as {files[0]}. Name their folder with --data-root, or a "
                + "column of scores with --score-column.");
        }
        return new LimitRun(
            request, Side.OfImages(keepName, files[..labels.Keep.Rows.Count], request),
            Side.OfImages(rejectName, files[labels.Keep.Rows.Count..], request));
    }

    public ExitCode Run(double maxFalseRejections)
    {
        RequireNoOverlap();
        var withSignatures = request with { Images = request.Images with { Duplicates = true } };
        using var scorer = new SideScorer(withSignatures, keep, reject);
        var result = new LimitResult(
            Score(scorer, keep, lowestCounts: scorer.HigherIsBetter),
            Score(scorer, reject, lowestCounts: !scorer.HigherIsBetter), scorer.HigherIsBetter, maxFalseRejections)
        {
            ModelOptions = (keep.Table ?? reject.Table) is null ? request.ModelOptions : ["model", "options"],
        };
        if (result.Warning is { } warning)
            scorer.Warn(warning);

        // JSON has no other place for the reasons that the answer gives.
        request.Write(
            result.Answer, text => WriteText(text, result), result.ToJson, result.Limits.Select(result.Row),
            scorer.Warnings.Concat(result.Obstacles()));
        scorer.WriteReport(context => new LimitPage(
            result, context, paths => keep.Files(paths, request.DataRoot),
            paths => reject.Files(paths, request.DataRoot)).Render(unscored));
        return unscored.Count > 0 ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private static string FromHere(string file) =>
        Path.GetRelativePath(".", file) is var relative && !relative.StartsWith("..", StringComparison.Ordinal)
            ? relative
            : file;

    private static void WriteText(TextWriter text, LimitResult result)
    {
        string[] Line(GateOutcome outcome) =>
            [.. LimitResult.Cells(outcome), outcome == result.Chosen ? "recommended" : ""];

        text.WriteLine(result.Separation + text.NewLine);
        Table.WriteAligned(text, [[.. LimitResult.Headings, ""], .. result.Limits.Select(Line)]);
    }

    private void RequireNoOverlap()
    {
        if ((keep.Table ?? reject.Table) is not null)
            return;
        var keepers = keep.Images.Select(image => Path.GetFullPath(image.Path)).ToHashSet();
        if (reject.Images.FirstOrDefault(image => keepers.Contains(Path.GetFullPath(image.Path))) is { } both)
        {
            throw new BiqaException(
                $"{both.Path} is among both the keepers and the rejects. Give folders of which neither holds the "
                + "other, or a pattern such as \"photos/*.jpg\".");
        }
    }

    /// <summary>Near copies count once, by the one that a limit is likeliest to misjudge.</summary>
    private List<NamedScore> Score(SideScorer scorer, Side side, bool lowestCounts)
    {
        var results = scorer.Score(side, [.. Enumerable.Range(0, side.Images.Count)]);
        foreach (var row in results.Select(result => result.Row).Where(row => row.Score is null))
        {
            unscored.Add(new LeftOut(row.Path, row.Error!));
            Messages.Error($"{row.Path}: {row.Error}");
        }
        if (side.Table is not null)
        {
            var files = side.Files(results.Select(result => result.Row.Path), request.DataRoot);
            var signatures = files.AsParallel().AsOrdered().Select(ImageSignature.Read);
            results = [.. results.Zip(signatures, (result, signature) => result with { Signature = signature })];
        }
        var scored = new RowRanking(higherIsBetter: !lowestCounts).MarkDuplicates(results)
            .FindAll(result => result.Row.Score is not null);
        if (scored.Count == 0)
            throw new BiqaException($"no image of {side.Name} has a score. Mend those files.");

        // Where a table's images are not at hand, only copies share a score to so many digits.
        var distinct = scored.Where(result => result.Row.DuplicateOf is null)
            .Select(result => (Image: new NamedScore(result.Row.Path, result.Row.Score!.Value), result.Signature))
            .DistinctBy(each => each.Signature is null && Math.Round(each.Image.Score, 3) != each.Image.Score
                ? each.Image with { Path = "" }
                : each.Image)
            .Select(each => each.Image).ToList();
        if (distinct.Count < scored.Count)
            scorer.Warn($"{side.Name}: near copies count once, which leaves {distinct.Count} of {scored.Count}.");
        return distinct;
    }
}
