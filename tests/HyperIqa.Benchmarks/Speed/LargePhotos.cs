using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>12-megapixel JPEGs, and what it costs in accuracy that their decoder shrinks them.</summary>
internal static class LargePhotos
{
    private const string Unit = "photos/s";

    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Compute compute, Report report)
    {
        var files = photos.Large(options.Tiny ? 1 : 4);
        Report.Section($"4000×3000 JPEGs of {files.Average(file => new FileInfo(file).Length) / 1e6:0.0} MB");
        StartUp.MeasureOnePhoto(options, tool, files[0], report);
        MeasureFolder(options, tool, count => photos.Folder("large", files, count), report);

        using var scorer = Scorer.Open(options.Model, compute);
        var shifts = files.Select(file => scorer.Score(file).Score - scorer.Score(ImageReader.Read(file)).Score);
        var points = 100 * shifts.Average(Math.Abs) / (scorer.Info.Scale.Max - scorer.Info.Scale.Min);
        report.AtMost("a JPEG's score, against that of its full pixels", points, "points", 0.5);
    }

    private static void MeasureFolder(SpeedOptions options, Tool tool, Func<int, string> folderOf, Report report)
    {
        var full = new FolderRun(options, tool, folderOf, options.Model);
        var fast = new FolderRun(options, tool, folderOf, options.Model, "--fast");
        var rates = Timing.InTurn(options.Rounds, full.Rate, fast.Rate);
        Report.Figure("biqa predict, a folder", rates[0], Unit);
        Report.Figure("biqa predict --fast, a folder", rates[1], Unit);
        Report.Figure("peak memory for a folder", full.Megabytes, "MB");
        FolderRun.AgainstPrevious(options, tool, folderOf, report, least: 0.8);
        FolderRun.AgainstPrevious(options, tool, folderOf, report, least: 2, "--explain");
    }
}
