namespace HyperIqa.Cli.Output.Scores;

/// <summary>Where the rows go: a file, or standard output.</summary>
internal interface IRowSink : IDisposable
{
    /// <returns>False if nobody reads the rows any more.</returns>
    bool Write(Prediction row);

    /// <summary>Called after the last row of a run that was not stopped.</summary>
    void End();
}
