using System.Formats.Tar;
using System.IO.Compression;
using HyperIqa.Data.Images;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Holds archives against a folder of the same photos, and a long tar against a short one.</summary>
internal static class Archives
{
    private const int PhotosPerThread = 12, TinySide = 16;

    // Two runs on one input differ by as much.
    private const double MemoryNoise = 1.05;

    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Report report)
    {
        Report.Section("Archives, with --fast");
        Outcome Predict(string input) => tool.Predict(input, options.Model, "--fast");

        var count = (options.Tiny ? 2 : PhotosPerThread) * options.Threads;
        var folder = photos.Folder("packed", photos.Small(options.Tiny ? 2 : 16), count);
        TarFile.CreateFromDirectory(folder, $"{folder}.tar", includeBaseDirectory: false);
        ZipFile.CreateFromDirectory(folder, $"{folder}.zip");
        string[] inputs = [folder, $"{folder}.tar", $"{folder}.zip"];
        var rates = Timing.InTurn(
            options.Rounds, [.. inputs.Select(input => (Func<double>)(() => Predict(input).Rate(options.Threads)))]);
        Report.Figure("a folder", rates[0], "photos/s");
        report.AtLeast("a tar, against the folder", rates[1] / rates[0], "times", 0.9);
        report.AtLeast("a zip, against the folder", rates[2] / rates[0], "times", 0.9);

        using var scratch = new TempFolder();
        var few = options.Tiny ? 4 : 2_000;
        var (shortRun, longRun) = (Predict(TinyImages(scratch, few)), Predict(TinyImages(scratch, 10 * few)));
        Report.Figure($"peak memory, a tar of {shortRun.Lines.Count} images", shortRun.Megabytes, "MB");
        var growth = longRun.Megabytes / shortRun.Megabytes;
        report.AtMost($"a tar of {longRun.Lines.Count}, against that", growth, "times", MemoryNoise);
    }

    /// <summary>A tar in which no two images are the same.</summary>
    private static string TinyImages(TempFolder scratch, int count)
    {
        var (path, random) = (scratch[$"{count}.tar"], new Random(count));
        using var tar = new TarWriter(File.Create(path));
        for (var index = 0; index < count; index++)
        {
            var pixels = new byte[TinySide * TinySide * 3];
            random.NextBytes(pixels);
            using var file = new MemoryStream(ImageWriter.Jpeg(new RgbImage(TinySide, TinySide, pixels)));
            tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, $"{index:000000}.jpg") { DataStream = file });
        }
        return path;
    }
}
