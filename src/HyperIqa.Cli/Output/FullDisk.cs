using System.Text.RegularExpressions;

namespace HyperIqa.Cli.Output;

/// <summary>Tells a full disk from other failures to write, and names the file as the user knows it.</summary>
internal static partial class FullDisk
{
    private const int NoSpace = 28, LinuxQuota = 122, MacQuota = 69;
    private const int WindowsDiskFull = unchecked((int)0x80070070), WindowsHandleDiskFull = unchecked((int)0x80070027);

    /// <returns>The message to show, or null if neither the error nor a cause of it is a full disk.</returns>
    public static string? Explain(Exception? error)
    {
        while (error is not null && !IsFullDisk(error))
            error = error.InnerException;
        if (error is null)
            return null;

        // .NET gives the path in its message alone, and gives none for standard output.
        var quoted = QuotedPath().Match(error.Message);
        var file = quoted.Success ? WorkingName().Replace(quoted.Groups[1].Value, "${name}") : "the output";
        return $"{file} cannot be written, because the disk is full or your quota is used up. Free some space, "
            + "or write to another disk. Then repeat the command, with --resume if it has that option.";
    }

    private static bool IsFullDisk(Exception error) => error is IOException
        && (error.HResult is NoSpace or WindowsDiskFull or WindowsHandleDiskFull
            || error.HResult == (OperatingSystem.IsMacOS() ? MacQuota : LinuxQuota));

    [GeneratedRegex(@" : '(.*)'\.?\z", RegexOptions.Singleline)]
    private static partial Regex QuotedPath();

    // The temporary file that becomes a.csv, and the hidden .a.csv.biqa beside it.
    [GeneratedRegex(@"(\.[a-z0-9]{8}\.[a-z0-9]{3})+\.partial\z|(?<=[/\\])\.(?<name>[^/\\]+)\.biqa\z")]
    private static partial Regex WorkingName();
}
