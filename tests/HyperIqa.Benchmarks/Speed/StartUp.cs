using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Whole processes, from start to exit, with their files in the system's cache.</summary>
internal static class StartUp
{
    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Report report)
    {
        Report.Section("Start-up: the whole process");
        var photo = photos.Small(1);
        var earlier = options.Previous is null ? null : new Tool(options.Previous, options.Threads);
        var megabytes = tool.Predict(photo, options.Model).Megabytes;
        var seconds = Timing.InTurn(
            options.Tiny ? 1 : 7,
            () => tool.Predict(photo, options.Model).Seconds,
            () => tool.Help().Seconds,
            () => earlier?.Predict(photo, ModelFile.Builtin).Seconds ?? 0);
        Report.Figure("biqa predict photo.jpg", seconds[0], "s");
        Report.Figure("biqa --help", seconds[1], "s");
        report.AtMost("peak memory for one photo", megabytes, "MB", 250);
        if (earlier is null)
            return;
        Report.Figure("the earlier biqa, with its own model", seconds[2], "s");
        report.AtMost("one photo, against the earlier biqa", seconds[0] / seconds[2], "times", 0.6);
    }
}
