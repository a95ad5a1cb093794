using System.CommandLine;
using HyperIqa.Core.Experiments;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Cli.Commands;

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

    public TrainCommand()
        : base(
            "train",
            "Train a model on rated images.",
            "biqa train --dataset koniq --data-root ~/data",
            "biqa train --dataset ratings.csv --set network.backbone=resnet18 --out runs/mine",
            "biqa train --dataset livec --dataset biq2021 --data-root ~/data --recipe builtin",
            "biqa train --out runs/mine --resume")
    {
        datasets.AddTo(this, several: true);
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
        var saved = run.IsStarted ? run.ReadRecord() : null;
        var compute = computing.Start(parsed);
        var recipe = recipes.Load(parsed, compute, saved is null ? null : run.RecipeFile);
        DatasetSource[] sources = saved?.Source is { } source ? [source, .. saved.MoreSources ?? []] : [];
        var sets = sources.Length == 0 ? datasets.LoadAll(parsed, [recipe.Dataset])
            : datasets.AnyGiven(parsed) ? datasets.LoadAll(parsed, [.. sources.Select(each => each.NameOrTable)])
            : Array.ConvertAll(sources, DatasetOptionSet.Load);
        var checks = Array.ConvertAll(sets, DatasetCheck.Require);
        var dataset = DatasetMix.Join(sets);
        if (saved is null)
            dataset.RequireNoOutliers();
        DatasetOptionSet.WarnOfLeaks(sets.Length == 1 ? checks[0] : DatasetCheck.Run(dataset));
        var split = sets.Any(set => set.Images.Any(image => image.Subset is not null));
        var rows = dataset.TrainingRows();
        MethodTable.Of(recipe).Check(recipe, rows);
        var chosenSeed = parsed.GetResult(seed) is { Implicit: false } ? parsed.GetValue(seed) : saved?.Seed ?? 0;

        using var interruption = new Interruption();
        using var progress = new ProgressLine();
        progress.Note($"Training on {rows.Images.Count} images of {dataset.Name} ({compute}) in {run.Folder}");
        try
        {
            var job = new TrainingJob(
                MethodTable.Of(recipe), recipe, rows, split ? "train" : "all", chosenSeed, run, compute, progress,
                interruption.Token);
            Trainer.Train(job);
            var results = sets.Select((set, index) => HeldOutTest.OnOwnSplit(job, set, checks[index], index)).ToList();
            foreach (var warning in results.SelectMany(ofSet => ofSet).SelectMany(result => result.Warnings))
                Messages.Warning(warning);
            Table.Write(Console.Out, parsed.GetValue(format), HeldOutTest.Summary(run.Model, results));
            return ExitCode.Done;
        }
        catch (OperationCanceledException)
        {
            progress.Note($"Stopped. To go on, run biqa train --resume with --out {run.Folder}");
            throw;
        }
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
        if (!run.IsStarted && !run.IsVacant)
            throw new BiqaException($"{folder}: this is neither a run nor an empty folder. Pass another --out.");
        return run;
    }
}
