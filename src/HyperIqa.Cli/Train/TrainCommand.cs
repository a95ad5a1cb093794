using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Training;

namespace HyperIqa.Cli.Train;

internal sealed class TrainCommand : BiqaCommand
{
    private const string RunsFolder = "runs";

    private readonly DatasetOptionSet datasets = new();
    private readonly RecipeOptionSet recipes = new();
    private readonly ComputeOptionSet computing = new();
    private readonly Option<int> seed = CommonOptions.Seed();
    private readonly Option<OutputFormat> format = CommonOptions.Format();

    private readonly Option<string> output = new("--out")
    {
        Description = "The run's folder, new or empty. By default the next free one under ./runs.",
        HelpName = "RUN",
    };

    private readonly Option<bool> resume = new("--resume")
    {
        Description = "Goes on with the run in --out, or with the latest under ./runs.",
    };

    private readonly Option<double?> holdout = ParsedOption.Of(
        "--holdout", "SHARE", "Keeps this share of a table without a split out of training, and tests on it.",
        "a share between 0 and 1, such as 0.2 or 20%", ParseShare);

    public TrainCommand()
        : base(
            "train",
            "Train a model on rated images.",
            "biqa train --dataset koniq --data-root ~/data",
            "biqa train --dataset ratings.csv --holdout 0.2 --out runs/mine",
            "biqa train --dataset livec --dataset biq2021 --data-root ~/data",
            "biqa train --out runs/mine --resume")
    {
        datasets.AddTo(this, several: "Repeat it to learn from several: the first gives the model's scale.");
        Add(holdout);
        recipes.AddTo(this);
        Add(output);
        Add(resume);
        Add(seed);
        computing.AddTo(this);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var run = ChooseFolder(parsed.GetValue(output), parsed.GetValue(resume));
        using var interruption = new Interruption();
        using var progress = new ProgressLine();
        ExperimentRequest request = new(recipes.Choice(parsed), computing.Read(parsed), progress, interruption.Token)
        {
            Sources = datasets.Described(parsed),
            Seed = parsed.GetResult(seed) is { Implicit: false } ? parsed.GetValue(seed) : null,
        };
        try
        {
            var results = Experiment.TrainRun(request, run, parsed.GetValue(holdout));
            Table.Write(Console.Out, parsed.GetValue(format), HeldOutTest.Summary(run.Model, results));
            progress.Note($"To score photos with it: biqa predict --model {ForShell(run.Folder)} photos/");
            return ExitCode.Done;
        }
        catch (OperationCanceledException) when (run.IsStarted)
        {
            progress.Note($"Stopped. To go on, run biqa train --resume with --out {ForShell(run.Folder)}");
            throw;
        }
    }

    /// <summary>A path as it must be typed.</summary>
    private static string ForShell(string path) =>
        path.All(each => char.IsLetterOrDigit(each) || each == Path.DirectorySeparatorChar || "/._-:".Contains(each))
            ? path
            : OperatingSystem.IsWindows() ? $"\"{path}\"" : $"'{path.Replace("'", @"'\''")}'";

    private static double? ParseShare(string text)
    {
        var share = ParsedOption.Number(text.TrimEnd('%')) / (text.EndsWith('%') ? 100 : 1);
        return share is > 0 and < 1 ? share : null;
    }

    private static RunFolder ChooseFolder(string? folder, bool resume)
    {
        if (folder is null)
        {
            var runs = Enumerable.Range(1, int.MaxValue).Select(number => Path.Combine(RunsFolder, $"train-{number}"));
            var latest = Directory.Exists(RunsFolder)
                ? Directory.GetDirectories(RunsFolder, "train-*").MaxBy(Directory.GetLastWriteTimeUtc)
                : null;
            folder = !resume ? runs.First(path => !Path.Exists(path))
                : latest
                    ?? throw new BiqaException($"there is no run under ./{RunsFolder} to resume. Name one with --out.");
        }
        var run = new RunFolder(folder.Length > 0 ? folder : throw new BiqaException("--out is empty. Name a folder."));
        if (run.IsStarted && !resume)
            throw new BiqaException(
                $"{folder}: there is a run here already. Pass --resume to go on with it, or another --out.");
        return run;
    }
}
