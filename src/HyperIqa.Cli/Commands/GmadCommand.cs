using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments.Competing;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Commands;

internal sealed class GmadCommand : BiqaCommand
{
    private const int DefaultLevels = 5, MaxLevels = 20;
    private const double DefaultTolerance = 0.1;

    private readonly Side[] sides = [new("first"), new("second")];
    private readonly ComputeOptionSet computing = new();
    private readonly Option<int> seed = CommonOptions.Seed();
    private readonly Option<OutputFormat> format = CommonOptions.Format();
    private readonly Option<bool> skipBadRows = new("--skip-bad-rows") { Description = "List bad rows and go on." };

    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "The images: files, folders, archives or patterns. Without any, those of the first table.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<int?> levels = CommonOptions.Count(
        "--levels", $"Levels of quality, with a pair in each. {DefaultLevels} by default.", MaxLevels);

    private readonly Option<string> tolerance = new("--tolerance")
    {
        Description = "How far apart the defender's two scores may be, in its standard deviations. 0.1 by default.",
        HelpName = "X",
    };

    private readonly Option<string> report =
        new("--report") { Description = "Writes a page that shows the pairs.", HelpName = "FILE.html" };

    private readonly Option<string> dataRoot =
        new("--data-root") { Description = "Where the table's paths start, when no PATH is given.", HelpName = "DIR" };

    public GmadCommand()
        : base(
            "gmad",
            "Find the pairs of images on which two models disagree most. It needs no ratings.",
            "biqa gmad builtin runs/mine photos/ --report gmad.html",
            "biqa gmad builtin.csv niqe.csv --second-lower-is-better --report gmad.html")
    {
        foreach (var side in sides)
            side.AddTo(this);
        Add(paths);
        foreach (var option in new Option[] { report, levels, tolerance, dataRoot, skipBadRows, seed })
            Add(option);
        computing.AddTo(this);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var page = parsed.GetValue(report);
        if (page is not null && Path.GetExtension(page).ToLowerInvariant() is not (".html" or ".htm"))
            throw new BiqaException($"--report {page} must end in .html. Name a page.");
        OutputPath.Check([OutputPath.Report(page)], inputs: []);
        var reach = ReadTolerance(parsed.GetValue(tolerance));
        Contestant[] rivals = [.. sides.Select(side => side.Open(parsed, parsed.GetValue(skipBadRows)))];
        var pool = Pool(parsed, rivals);
        RequireEnough(parsed, pool.Count);

        // Tables come first: one that does not fit should not cost a model's pass.
        var scores = new Dictionary<string, double>[rivals.Length];
        var hasUnreadable = false;
        foreach (var (at, rival) in rivals.Index().OrderBy(each => each.Item.Table is null))
        {
            using var progress = new ProgressLine();
            var scored = pool.Zip(rival.Score(pool, computing.Read(parsed), parsed.GetValue(seed), progress))
                .ToLookup(each => each.Second is not null);
            if (scored[false].Select(each => each.First.Name).ToList() is { Count: > 0 } missing)
            {
                Messages.Warning(
                    $"{rival.Name} has no score for {missing.Count} of {pool.Count} images, which are left out: "
                    + $"{Wording.List(missing, 3)}.");
                hasUnreadable |= rival.Model is not null;
            }
            scores[at] = scored[true].ToDictionary(each => each.First.Name, each => each.Second!.Value);
            pool = [.. scored[true].Select(each => each.First)];
            RequireEnough(parsed, pool.Count);
        }

        var verdicts = rivals.Zip(scores, (rival, said) =>
            new Verdicts(rival.Name, rival.HigherIsBetter, [.. pool.Select(image => said[image.Name])])).ToList();
        var competition = new Competition(pool, verdicts[0], verdicts[1], LevelsFor(parsed, pool.Count), reach);
        Table.Write(Console.Out, parsed.GetValue(format), competition.Rows());
        Remark(competition, hasTable: rivals.Any(rival => rival.Table is not null));
        if (page is not null)
            WritePage(competition, page);
        return hasUnreadable ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private static double ReadTolerance(string? text) => text is null ? DefaultTolerance
        : ParsedOption.Number(text) is >= 0 and <= 10 and var value
            ? value
            : throw new BiqaException($"--tolerance is {Wording.Quote(text)}. Use a number from 0 to 10, such as 0.1.");

    private static void Remark(Competition competition, bool hasTable)
    {
        if (hasTable && competition.Srcc < 0)
        {
            Messages.Warning(
                "the two rankings are opposed. Check --first-lower-is-better and --second-lower-is-better.");
        }
        if ((2 * competition.Levels) - competition.Rounds.Sum(round => round.Pairs.Count) is > 0 and var empty)
        {
            Messages.Note(
                $"note: there is no pair in {Wording.Count(empty, "level")}. Use more images, or a wider --tolerance.");
        }
    }

    private static void WritePage(Competition competition, string path)
    {
        var page = new GmadPage(competition);
        AtomicFile.WriteText(path, page.Render());
        if (page.Unreadable.Count > 0)
            Messages.Warning($"the page cannot show {Wording.List(page.Unreadable, 2)}. Check --data-root.");
        Messages.Note($"Wrote {path}");
    }

    private List<RatedImage> Pool(ParseResult parsed, Contestant[] rivals)
    {
        if (parsed.GetValue(paths) is { Length: > 0 } given)
        {
            return parsed.GetValue(dataRoot) is null
                ? ImagePool.Of(ImageList.Find(given, isOwnOutput: _ => false))
                : throw new BiqaException("--data-root is for a table's own paths. Leave out it or the images.");
        }
        var table = rivals[0].Table ?? rivals[1].Table
            ?? throw new BiqaException("two models need images to compete on. Name a folder after them.");
        var notes = new List<string>();
        var pool = ImagePool.Of(table, parsed.GetValue(dataRoot), notes);
        notes.ForEach(note => Messages.Note($"note: {note}"));
        return pool;
    }

    private int LevelsFor(ParseResult parsed, int images) =>
        parsed.GetValue(levels) ?? Math.Clamp(images / 2, 1, DefaultLevels);

    private void RequireEnough(ParseResult parsed, int images)
    {
        if (2 * LevelsFor(parsed, images) is var needed && images < needed)
        {
            throw new BiqaException(
                $"{needed} images are needed, two for each level, and there are {images} that both sides can score. "
                + "Check the paths, or lower --levels.");
        }
    }

    private sealed class Side(string place)
    {
        private readonly Argument<string> name =
            new(place.ToUpperInvariant()) { Description = "A model, a run, builtin, or a table of paths and scores." };

        private readonly Option<string> column =
            new($"--{place}-column") { Description = $"The {place} table's column of scores.", HelpName = "NAME" };

        private readonly Option<bool> lowerIsBetter =
            new($"--{place}-lower-is-better") { Description = $"In the {place} table, lower scores are better." };

        public void AddTo(Command command)
        {
            command.Add(name);
            command.Add(column);
            command.Add(lowerIsBetter);
        }

        public Contestant Open(ParseResult parsed, bool skipBadRows) => Contestant.Open(
            parsed.GetRequiredValue(name), parsed.GetValue(column), column.Name, parsed.GetValue(lowerIsBetter),
            skipBadRows);
    }
}
