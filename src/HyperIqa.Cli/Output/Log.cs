namespace HyperIqa.Cli.Output;

/// <summary>The structured log. Unless one is asked for, every call does nothing and Serilog is never loaded.</summary>
internal static class Log
{
    private static ILogWriter? writer;

    /// <summary>The file of <c>--log-file</c>, which no other option may write over.</summary>
    public static string? File { get; private set; }

    public static void Start(Verbosity verbosity, string? file)
    {
        Messages.Verbosity = verbosity;
        File = file;
        if (file is not null || verbosity >= Verbosity.Detailed)
            writer = SerilogWriter.Open(verbosity, file);
    }

    /// <summary>A step or a result. Standard error shows it from <see cref="Verbosity.Detailed"/> on.</summary>
    /// <param name="template">A fixed text, in which each <c>{Name}</c> becomes a key of the JSON.</param>
    public static void Detail(string template, params object?[] values) => writer?.Detail(template, values);

    /// <summary>Records a line that <see cref="Messages"/> prints.</summary>
    public static void Message(Verbosity shownFrom, string text, Exception? cause) =>
        writer?.Message(shownFrom, text, cause);

    public static void Stop() => Interlocked.Exchange(ref writer, null)?.Dispose();
}

/// <summary>Keeps Serilog's types out of <see cref="Log"/>, which every run loads.</summary>
internal interface ILogWriter : IDisposable
{
    void Detail(string template, object?[] values);

    void Message(Verbosity shownFrom, string text, Exception? cause);
}
