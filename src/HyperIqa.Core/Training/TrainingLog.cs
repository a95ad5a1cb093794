using System.Text.Json.Nodes;

namespace HyperIqa.Core.Training;

/// <summary>
/// A run's log: about a hundred JSON lines for each stage, each with the mean loss since the one before. A
/// follower's is under its name and <c>_loss</c>.
/// </summary>
internal sealed class TrainingLog(string text = "")
{
    private const int LinesPerStage = 100;

    private readonly List<float[]> steps = [];

    public string Text { get; private set; } = text;

    /// <summary>The mean loss of the last line.</summary>
    public double? Loss { get; private set; }

    /// <param name="done">Steps of this stage, with the one that gave <paramref name="losses"/>.</param>
    /// <param name="before">Steps of the earlier stages.</param>
    /// <param name="losses">The stage's, then each follower's.</param>
    public void Add(IStage stage, int done, int before, float[] losses)
    {
        steps.Add(losses);
        if (done % Math.Max(stage.Steps / LinesPerStage, 1) != 0 && done < stage.Steps)
            return;
        Loss = Mean(0);
        var line = new JsonObject
        {
            ["stage"] = stage.Name,
            ["step"] = before + done,
            ["epoch"] = Math.Round((double)done / stage.StepsPerEpoch, 3),
            ["loss"] = (float)Loss,
        };
        foreach (var (index, follower) in stage.Followers.Index())
            line[$"{follower.Name}_loss"] = (float)Mean(index + 1);
        steps.Clear();
        Text += line.ToJsonString() + "\n";
    }

    private double Mean(int turn) => steps.Average(losses => (double)losses[turn]);
}
