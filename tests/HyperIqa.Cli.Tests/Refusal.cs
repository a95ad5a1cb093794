using System.CommandLine;

namespace HyperIqa.Cli.Tests;

internal static class Refusal
{
    /// <summary>The message with which a command stops. It runs in this process, which is far quicker.</summary>
    public static string Of(Command command, params string[] arguments) => Assert.Throws<BiqaException>(
        () => command.Parse(arguments).Invoke(new() { EnableDefaultExceptionHandler = false })).Message;
}
