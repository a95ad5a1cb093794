using HyperIqa.Core.Runtime;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Whole processes, from start to exit, with their files in the system's cache.</summary>
internal static class StartUp
{
    public const string LoadOnly = "load-libtorch";

    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Report report)
    {
        Report.Section("Start-up: the whole process");
        var photo = photos.Small(1);
        var megabytes = tool.Predict(photo).Megabytes;
        var seconds = Timing.InTurn(
            options.Tiny ? 1 : 7,
            () => Tool.RunSelf(LoadOnly, Libtorch.Load()).Succeeded().Seconds,
            () => tool.Predict(photo).Seconds,
            () => tool.Help().Seconds);

        Report.Figure("a .NET program that only loads libtorch", seconds[0], "s");
        Report.Figure("biqa predict photo.jpg", seconds[1], "s");
        Report.Figure("biqa --help", seconds[2], "s");
        report.AtMost("one photo, against loading libtorch", seconds[1] / seconds[0], "times", 3);
        report.AtMost("--help, against loading libtorch", seconds[2] / seconds[0], "times", 0.5);
        report.AtMost("peak memory for one photo", megabytes, "MB", 700);
    }
}
