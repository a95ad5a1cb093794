using System.Diagnostics;
using System.Globalization;
using HyperIqa.Core.Training;

namespace HyperIqa.Cli.Output;

/// <summary>Progress on standard error: one line that changes on a terminal, and a line now and then off one.</summary>
/// <param name="label">Goes before each line.</param>
internal sealed class ProgressLine(string label = "") : ITrainingProgress, IDisposable
{
    private static readonly bool Terminal = !Console.IsErrorRedirected;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(Terminal ? 0.25 : 20);

    private readonly Lock turn = new();
    private readonly Stopwatch clock = new();
    private (string Activity, int Done) start = ("", 0);
    private TimeSpan shown;
    private int width;

    public void Note(string text)
    {
        lock (turn)
        {
            Erase();
            Messages.Note(label + text);
        }
    }

    public void Report(string activity, int done, int total, double? loss = null)
    {
        lock (turn)
        {
            if (activity != start.Activity)
            {
                (start, shown) = ((activity, done), TimeSpan.Zero);
                clock.Restart();
            }
            if (done <= start.Done || (done < total && clock.Elapsed - shown < Interval))
                return;
            shown = clock.Elapsed;
            var time = done < total
                ? $"{Duration(shown * (total - done) / (done - start.Done))} left"
                : $"took {Duration(shown)}";
            var text = string.Create(
                CultureInfo.InvariantCulture,
                $"{activity} {done}/{total}{(loss is null ? "" : ", loss ")}{loss:0.0000}, {time}");
            if (Terminal && done < total)
            {
                Console.Error.Write($"\r{(label + text).PadRight(width)}");
                width = label.Length + text.Length;
            }
            else
            {
                Note(text);
            }
        }
    }

    /// <summary>Clears a line that was left half way, so that an error starts on a clean one.</summary>
    public void Dispose() => Erase();

    private static string Duration(TimeSpan time) =>
        time.TotalHours >= 1 ? $"{(int)time.TotalHours} h {time.Minutes} min"
        : time.TotalMinutes >= 1 ? $"{time.Minutes} min {time.Seconds} s"
        : $"{time.Seconds} s";

    private void Erase()
    {
        if (width > 0)
            Console.Error.Write($"\r{new string(' ', width)}\r");
        width = 0;
    }
}
