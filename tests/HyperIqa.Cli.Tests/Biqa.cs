using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace HyperIqa.Cli.Tests;

internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    /// <summary>What it printed, once it is known to have ended as expected.</summary>
    public JsonNode Json(int exitCode = 0)
    {
        Assert.True(ExitCode == exitCode, Errors);
        return JsonNode.Parse(Output)!;
    }
}

/// <summary>Runs the real <c>biqa</c> process.</summary>
internal static class Biqa
{
    public static Outcome Run(params string[] arguments) => Run(Command(arguments));

    public static Outcome Run(ProcessStartInfo command, string input = "")
    {
        using var process = Process.Start(command)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        if (!process.WaitForExit(TimeSpan.FromMinutes(4)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"biqa {string.Join(' ', command.ArgumentList.Skip(1))} did not end.");
        }
        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }

    /// <summary>For tests that set the environment or the folder, or that signal the process.</summary>
    public static ProcessStartInfo Command(params string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "biqa.dll"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
}
