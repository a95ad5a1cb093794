using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Whole processes, from start to exit, with their files in the system's cache.</summary>
internal static class StartUp
{
    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Report report)
    {
        Report.Section($"Start-up: the whole process, on one {Photos.Width}×{Photos.Height} JPEG");
        MeasureOnePhoto(options, tool, photos.Small(1)[0], report);
        Report.Figure("biqa --help", Timing.InTurn(options.ProcessRounds, () => tool.Help().Seconds)[0], "s");
    }

    public static void MeasureOnePhoto(SpeedOptions options, Tool tool, string photo, Report report)
    {
        var previous = options.PreviousTool;
        var megabytes = tool.Predict(photo, options.Model).Megabytes;
        var seconds = Timing.InTurn(
            options.ProcessRounds,
            () => tool.Predict(photo, options.Model).Seconds,
            () => previous?.Predict(photo, ShippedModels.Builtin).Seconds ?? 0);
        Report.Figure("biqa predict photo.jpg", seconds[0], "s");
        report.AtMost("peak memory for one photo", megabytes, "MB", 330);
        if (previous is null)
            return;
        Report.Figure("the previous biqa, with its own model", seconds[1], "s");
        report.AtMost("one photo, against the previous biqa", seconds[0] / seconds[1], "times", 1);
        var before = previous.Predict(photo, ShippedModels.Builtin).Megabytes;
        report.AtMost("its memory, against the previous biqa", megabytes / before, "times", 1);
    }
}
