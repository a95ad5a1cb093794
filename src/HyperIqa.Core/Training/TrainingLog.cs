using System.Text.Json.Nodes;

namespace HyperIqa.Core.Training;

/// <summary>
/// A run's log: about a hundred JSON lines for each stage, each with the mean loss since the one before.
/// </summary>
internal sealed class TrainingLog(string text = "")
{
    private const int LinesPerStage = 100;

    private readonly List<double> losses = [];

    public string Text { get; private set; } = text;

    /// <summary>The mean loss of the last line.</summary>
    public double? Loss { get; private set; }

    /// <param name="done">Steps of this stage, with the one that gave <paramref name="loss"/>.</param>
    /// <param name="before">Steps of the earlier stages.</param>
    public void Add(IStage stage, int done, int before, double loss)
    {
        losses.Add(loss);
        if (done % Math.Max(stage.Steps / LinesPerStage, 1) != 0 && done < stage.Steps)
            return;
        Loss = losses.Average();
        losses.Clear();
        Text += new JsonObject
        {
            ["stage"] = stage.Name,
            ["step"] = before + done,
            ["epoch"] = Math.Round((double)done / stage.StepsPerEpoch, 3),
            ["loss"] = (float)Loss,
        }.ToJsonString() + "\n";
    }
}
