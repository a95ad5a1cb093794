using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>12-megapixel JPEGs, and what decoding them at a fraction of their size would gain and lose.</summary>
internal static class LargePhotos
{
    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Compute compute, Report report)
    {
        var files = photos.Large(options.Tiny ? 1 : 4);
        Report.Section($"4000×3000 JPEGs of {files.Average(file => new FileInfo(file).Length) / 1e6:0.0} MB");
        var alone = files.Select(file => tool.Predict([file], options.Model)).ToList();
        Report.Figure("biqa predict photo.jpg, the whole process", alone.Select(one => one.Seconds).Median(), "s");
        report.AtMost("peak memory for one photo", alone.Max(one => one.Megabytes), "MB", 700);
        var count = options.Threads * (options.Tiny ? 2 : 6);
        var folder = tool.Predict(
            Enumerable.Range(0, count).Select(index => files[index % files.Length]), options.Model);
        Report.Figure("biqa predict, a folder", folder.Rate(options.Threads), "photos/s");
        Report.Figure("peak memory for a folder", folder.Megabytes, "MB");

        using var scorer = Scorer.Open(options.Model, compute);
        scorer.UseThreads(1);
        var (whole, reduced) = (Steps(isPreview: false), Steps(isPreview: true));
        Report.Figure("one thread: scoring the shrunk pixels", whole.Select(one => one.Scoring).Median(), "s");
        Report.Figure("one thread: decoding and shrinking", whole.Select(one => one.Reading).Median(), "s");
        Report.Figure("  if it were decoded at half size", reduced.Select(one => one.Reading).Median(), "s");
        var shifts = whole.Zip(reduced, (a, b) => Math.Abs(a.Score - b.Score));
        Report.Figure("  the most that this would move a score", shifts.Max(), "points");

        (double Reading, double Scoring, double Score)[] Steps(bool isPreview) => Array.ConvertAll(files, file =>
        {
            RgbImage? image = null;
            double score = 0;
            var how = new ImageReadOptions { ShortSide = scorer.Info.Preprocessing.ShortSide, IsPreview = isPreview };
            return (Timing.Seconds(() => image = ImageReader.Read(file, how)),
                Timing.Seconds(() => score = scorer.Score(image!).Score), score);
        });
    }
}
