namespace HyperIqa.Cli;

internal enum ExitCode
{
    Done = 0,
    GateFailed = 1,

    /// <summary>Wrong usage, recipe, data set or model.</summary>
    BadInput = 2,

    /// <summary>Some images could not be read or paired; the rest were scored.</summary>
    UnreadableImages = 3,

    /// <summary>Stopped by Ctrl-C or SIGTERM, with the work so far saved.</summary>
    Interrupted = 130,
}
