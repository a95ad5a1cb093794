using System.Diagnostics;
using System.Globalization;
using HyperIqa.Core.Runtime;

namespace HyperIqa.Cli.Output;

/// <summary>Progress on standard error: one line that changes on a terminal, and a line now and then off one.</summary>
/// <param name="label">Goes before each line.</param>
internal sealed class ProgressLine(string label = "") : IProgressListener, IDisposable
{
    private static readonly bool Terminal = !Console.IsErrorRedirected;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(Terminal ? 0.25 : 20);

    private readonly Lock writeLock = new();
    private readonly Stopwatch clock = new();
    private (string Activity, int Done) start = ("", 0);
    private TimeSpan shown;
    private int width;

    /// <summary>Gathers results that take time to come, and shows how many have.</summary>
    public static List<T> Collect<T>(string activity, int total, IEnumerable<T> results)
    {
        using var progress = new ProgressLine();
        var all = new List<T>(total);
        foreach (var result in results)
        {
            all.Add(result);
            if (all.Count < total)
                progress.Report(activity, all.Count, total);
        }
        return all;
    }

    public void Note(string text)
    {
        lock (writeLock)
        {
            Erase();
            Messages.Write(label, text);
        }
    }

    /// <param name="total">0 if it is not known.</param>
    public void Report(string activity, int done, int total, double? loss = null)
    {
        lock (writeLock)
        {
            if (activity != start.Activity)
            {
                start = (activity, done);
                shown = TimeSpan.Zero;
                clock.Restart();
            }
            var isRunning = done < total || total == 0;
            if (done <= start.Done || (isRunning && clock.Elapsed - shown < Interval))
                return;
            shown = clock.Elapsed;
            var time = total == 0 ? $"in {Duration(shown)}"
                : isRunning ? $"{Duration(shown * (total - done) / (done - start.Done))} left"
                : $"took {Duration(shown)}";
            var count = total == 0 ? $"{done}" : $"{done}/{total}";
            var text = string.Create(
                CultureInfo.InvariantCulture,
                $"{activity} {count}{(loss is null ? "" : ", loss ")}{loss:0.0000}, {time}");
            if (Terminal && isRunning)
            {
                Show(label + text);
                return;
            }
            Note(text);
            if (!isRunning)
                Log.Detail("{Activity}: {Count} in {Seconds:0.000} s", label + activity, total, shown.TotalSeconds);
        }
    }

    /// <summary>Clears a line that was left half way, so that an error starts on a clean one.</summary>
    public void Dispose() => Erase();

    private static string Duration(TimeSpan time) =>
        time.TotalHours >= 1 ? $"{(int)time.TotalHours} h {time.Minutes} min"
        : time.TotalMinutes >= 1 ? $"{time.Minutes} min {time.Seconds} s"
        : $"{time.Seconds} s";

    // From Detailed on, lines of the log would break into a line that changes.
    private void Show(string text)
    {
        if (Messages.Verbosity != Verbosity.Normal)
            return;
        Console.Error.Write($"\r{text.PadRight(width)}");
        width = text.Length;
    }

    private void Erase()
    {
        if (width > 0)
            Console.Error.Write($"\r{new string(' ', width)}\r");
        width = 0;
    }
}
