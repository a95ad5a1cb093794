namespace HyperIqa.Core.Runtime;

/// <summary>Hears how long work goes, from any thread.</summary>
internal interface IProgressListener
{
    void Note(string text);

    /// <param name="loss">The mean over the last few steps, if the activity has one.</param>
    void Report(string activity, int done, int total, double? loss = null);
}
