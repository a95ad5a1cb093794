namespace HyperIqa.Cli.Output;

/// <summary>How much goes to standard error, with the names of the dotnet command. Each adds to the last.</summary>
internal enum Verbosity
{
    /// <summary>Errors, and the images that fail a gate.</summary>
    Quiet,

    /// <summary>Warnings.</summary>
    Minimal,

    /// <summary>Notes and progress.</summary>
    Normal,

    /// <summary>Each step and each image, with its time.</summary>
    Detailed,

    /// <summary>The stack trace of an error.</summary>
    Diagnostic,
}
