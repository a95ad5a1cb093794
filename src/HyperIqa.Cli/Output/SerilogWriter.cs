using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace HyperIqa.Cli.Output;

/// <summary>Writes every event to the log file as a line of JSON, and the details to standard error.</summary>
internal sealed class SerilogWriter(Logger logger) : ILogWriter
{
    public static ILogWriter Open(Verbosity verbosity, string? file)
    {
        var setup = new LoggerConfiguration().MinimumLevel.Debug();
        if (verbosity >= Verbosity.Detailed)
            setup.WriteTo.Console(new TerminalFormatter(verbosity), standardErrorFromLevel: LogEventLevel.Verbose);
        if (file is not null)
        {
            RequireLogFile(file);
            // Several processes, such as the shards of one prediction, may share the file.
            setup.Enrich.WithProperty("ProcessId", Environment.ProcessId).WriteTo.Fallible(
                sink => sink.File(new RenderedCompactJsonFormatter(), file, fileSizeLimitBytes: null, shared: true),
                new FailureWarning(file));
        }
        return new SerilogWriter(setup.CreateLogger());
    }

    public void Detail(string template, object?[] values) => logger.Debug(template, values);

    public void Message(Verbosity shownFrom, string text, Exception? cause)
    {
        var level = shownFrom switch
        {
            Verbosity.Quiet => LogEventLevel.Error,
            Verbosity.Minimal => LogEventLevel.Warning,
            _ => LogEventLevel.Information,
        };
        logger.Write(level, cause, "{Text:l}", text);
    }

    public void Dispose() => logger.Dispose();

    // Serilog would go on in silence without the file, and would append to a photo that was named by a slip.
    private static void RequireLogFile(string path)
    {
        var logStart = "{\"@t\":"u8;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
            using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
            if (!file.CanSeek || file.Length == 0)
                return;
            var start = new byte[logStart.Length];
            if (!logStart.StartsWith(start.AsSpan(0, file.Read(start))))
                throw new BiqaException($"--log-file would add to {path}, which is not a log. Name another file.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BiqaException(
                $"the log \"{path}\" cannot be written. Check its folder, or name another --log-file.", error);
        }
    }

    /// <summary>Leaves out the text of messages, which <see cref="Messages"/> has printed.</summary>
    private sealed class TerminalFormatter(Verbosity verbosity) : ITextFormatter
    {
        private readonly MessageTemplateTextFormatter line =
            new("{Timestamp:HH:mm:ss.fff} {Message:lj}", CultureInfo.InvariantCulture);

        public void Format(LogEvent logEvent, TextWriter output)
        {
            if (logEvent.Level == LogEventLevel.Debug)
            {
                using var text = new StringWriter();
                line.Format(logEvent, text);
                output.WriteLine(Messages.Printable(text.ToString()));
            }
            if (verbosity < Verbosity.Diagnostic || logEvent.Exception is null)
                return;
            foreach (var frame in logEvent.Exception.ToString().Split(Environment.NewLine))
                output.WriteLine(Messages.Printable(frame));
        }
    }

    /// <summary>A log that fills the disk is no reason to stop a long run, so it gets one warning.</summary>
    private sealed class FailureWarning(string path) : ILoggingFailureListener
    {
        private int failures;

        public void OnLoggingFailed(
            object sender, LoggingFailureKind kind, string message, IReadOnlyCollection<LogEvent>? events,
            Exception? exception)
        {
            if (Interlocked.Increment(ref failures) > 1)
                return;
            Console.Error.WriteLine(Messages.Printable(
                $"warning: the log {path} cannot be written, so it lacks events. Check the disk's free space."));
        }
    }
}
