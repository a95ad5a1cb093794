namespace HyperIqa;

/// <summary>How far a training or an evaluation has got, or something that it has to say.</summary>
public sealed class ExperimentProgress
{
    internal ExperimentProgress(string text, int done = 0, int total = 0, double? loss = null)
    {
        Text = text;
        Done = done;
        Total = total;
        Loss = loss;
    }

    /// <summary>The activity, such as "features" or "split 2: testing". Where the total is 0, a remark.</summary>
    public string Text { get; }

    /// <summary>How many of the activity's images or steps are done.</summary>
    public int Done { get; }

    /// <summary>How many it has.</summary>
    public int Total { get; }

    /// <summary>The mean loss of the last few steps, in a stage of training.</summary>
    public double? Loss { get; }
}
