using System.CommandLine;
using System.Diagnostics;
using System.Text;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli;

/// <summary>Runs a command, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Shell
{
    public static int Run(string[] arguments, RootCommand root)
    {
        var clock = Stopwatch.StartNew();
        WriteUtf8();
        var code = Guard(() => Invoke(arguments, root));
        Log.Detail("Ended with exit code {ExitCode} after {Seconds:0.000} s", code, clock.Elapsed.TotalSeconds);
        Log.Stop();
        return code;
    }

    private static int Invoke(string[] arguments, RootCommand root)
    {
        var logOptions = new LogOptionSet(root);
        // Without response files, "@2x.png" is a file name.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var command = parsed.CommandResult.Command;
        logOptions.StartLog(parsed);
        NiqeDownload.Note = Messages.Note;
        Log.Detail("Started {Command:l} with {Arguments}", command.Name, arguments);
        if (parsed.Errors.Count > 0 && arguments.Length > 0)
        {
            foreach (var error in parsed.Errors)
                Messages.Error(error.Message);
            Messages.Note($"See 'biqa {(command == root ? "" : command.Name + " ")}--help'.");
            return (int)ExitCode.BadInput;
        }

        var code = parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        return parsed.Errors.Count > 0 ? (int)ExitCode.BadInput : code;
    }

    private static int Guard(Func<int> run)
    {
        try
        {
            return run();
        }
        catch (OperationCanceledException)
        {
            return (int)ExitCode.Interrupted;
        }
        catch (Exception error) when (error is BiqaException or IOException or UnauthorizedAccessException)
        {
            const string Step = "Check that path and its disk, and then repeat the command.";
            Messages.Error(error is BiqaException ? error.Message : $"{error.Message.TrimEnd('.')}. {Step}", error);
            return (int)ExitCode.BadInput;
        }
        catch (Exception error) when (GpuErrors.Explain(error) is { } advice)
        {
            Messages.Error(advice, error);
            return (int)ExitCode.BadInput;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("BIQA_DEBUG") is null)
        {
            Messages.Error(
                $"{error.Message.Split('\n')[0]} This is a fault in biqa: set BIQA_DEBUG=1 for a trace to report.",
                error);
            return (int)ExitCode.BadInput;
        }
    }

    // In the locale's encoding a file's name could be lost, and JSON must be UTF-8.
    private static void WriteUtf8()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && Console.IsOutputRedirected && Console.IsErrorRedirected)
        {
            // There may be no console whose encoding could be set.
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true });
            Console.SetError(new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true });
            return;
        }
        Console.OutputEncoding = utf8;
    }
}
