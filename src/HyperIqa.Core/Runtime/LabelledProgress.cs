namespace HyperIqa.Core.Runtime;

/// <summary>Puts a label, such as "split 3: ", before all that it passes on.</summary>
internal sealed class LabelledProgress(IProgressListener listener, string label) : IProgressListener
{
    public void Note(string text) => listener.Note(label + text);

    public void Report(string activity, int done, int total, double? loss = null) =>
        listener.Report(label + activity, done, total, loss);
}
