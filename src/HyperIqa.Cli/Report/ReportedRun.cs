using HyperIqa.Core.Experiments;
using HyperIqa.Core.Training;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Report;

/// <summary>What a report shows of one run: a training, a test or an evaluation over splits.</summary>
/// <param name="Result">Null for a run that has tested nothing.</param>
internal sealed record ReportedRun(
    string Name, Result? Result, IReadOnlyList<TrainingCurve> Curves, IReadOnlyList<string> Warnings)
{
    public string TestedOn => Result switch
    {
        { Splits.Count: > 0 and var count } => Wording.Count(count, "split"),
        { Test.Split: { } number } => $"split {number}",
        { Test.Subset: { } subset } => $"{subset} rows",
        _ => "all rows",
    };

    /// <summary>The data set, and the side of its own split if only that was tested on.</summary>
    public string SetTitle =>
        Result!.Test.Subset is { } subset ? $"{Result.Test.Dataset} ({subset})" : Result.Test.Dataset;

    /// <summary>Each run goes by its folder's name, or by the path as it was given where two names are one.</summary>
    public static ReportedRun[] ReadAll(IReadOnlyList<string> folders)
    {
        if (folders.FirstOrDefault(folder => !Directory.Exists(folder)) is { } missing)
            throw new BiqaException($"{missing}: there is no such folder. Give the --out of train or eval.");
        var named = folders.ToLookup(FolderName);
        return [.. folders.Select(path => Read(path, named[FolderName(path)].Count() > 1 ? path : FolderName(path)))];
    }

    private static string FolderName(string path) => new DirectoryInfo(path).Name;

    private static ReportedRun Read(string folder, string name)
    {
        var shared = new SharedRun(folder);
        if (!shared.IsStarted && !TestFiles.AreIn(folder) && !new RunFolder(folder).IsStarted)
            throw new BiqaException($"{folder}: this folder is not a run. Give the --out of train or eval.");

        string[] runs = shared.IsStarted ? [.. shared.SplitFolders()] : [folder];
        var unfinished = runs.Where(run => !TestFiles.AreIn(run)).Select(FolderName).ToList();
        var result = TestFiles.ReadResult(folder);
        List<string> warnings = [.. result?.Warnings ?? []];
        if (shared.IsStarted && unfinished.Count > 0)
            warnings.Add($"the figures leave out what has not ended: {Wording.List(unfinished)}.");
        if (result is null)
            warnings.Add("it has tested nothing, so it is not in the table.");
        return new ReportedRun(
            name, result, [.. runs.SelectMany(run => TrainingCurve.Read(new RunFolder(run).Log))], warnings);
    }
}
