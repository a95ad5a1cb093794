using System.CommandLine;
using HyperIqa.Cli.Output;

namespace HyperIqa.Cli;

/// <summary>Runs a command, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Shell
{
    public static int Run(string[] arguments, RootCommand root)
    {
        // Without response files, "@2x.png" is a file name.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && arguments.Length > 0)
        {
            foreach (var error in parsed.Errors)
                Messages.Error(error.Message);
            var command = parsed.CommandResult.Command;
            Messages.Note($"See 'biqa {(command == root ? "" : command.Name + " ")}--help'.");
            return (int)ExitCode.BadInput;
        }

        try
        {
            var code = parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
            return parsed.Errors.Count > 0 ? (int)ExitCode.BadInput : code;
        }
        catch (OperationCanceledException)
        {
            return (int)ExitCode.Interrupted;
        }
        catch (Exception error) when (error is BiqaException or IOException or UnauthorizedAccessException)
        {
            Messages.Error(error.Message);
            return (int)ExitCode.BadInput;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("BIQA_DEBUG") is null)
        {
            Messages.Error(
                $"{error.Message.Split('\n')[0]} This is a fault in biqa: set BIQA_DEBUG=1 for a trace to report.");
            return (int)ExitCode.BadInput;
        }
    }
}
