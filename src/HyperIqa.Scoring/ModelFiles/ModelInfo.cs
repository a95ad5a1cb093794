using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>How an image's patches are chosen.</summary>
internal enum Sampling
{
    /// <summary>
    /// The backbone runs once over the image, and evenly spaced patches are cut from its feature maps.
    /// </summary>
    Windows,

    /// <summary>
    /// Patches at random places, the same for every image of a size, each run alone. The paper's way.
    /// </summary>
    Crops,

    /// <summary>Five by five patches, each run alone. pyiqa's way.</summary>
    Grid,
}

/// <summary>What is done to an image before the network sees it.</summary>
/// <param name="ShortSide">Larger images are shrunk to this.</param>
/// <param name="Width">With <paramref name="Height"/>: every image is stretched to this size.</param>
/// <param name="MinSide">Smaller images are enlarged to this.</param>
/// <param name="Patches">How many, for <see cref="Sampling.Crops"/>.</param>
internal sealed record Preprocessing(
    Sampling Sampling, int? ShortSide = null, int? Width = null, int? Height = null, int MinSide = 224,
    int Patches = 25)
{
    public const int MaxSide = 16384;
    public const int MaxPatches = 1000;
}

/// <summary>A score is <c>Offset + Factor × the network's output</c>.</summary>
/// <param name="Clamp">Whether scores are held between <paramref name="Min"/> and <paramref name="Max"/>.</param>
internal sealed record ScoreScale(
    double Min, double Max, bool HigherIsBetter, double Offset = 0, double Factor = 1, bool Clamp = false)
{
    /// <summary>Whether <see cref="Max"/> only ends the usual range, and a score may be any amount higher.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsUnbounded { get; init; }

    /// <summary>Within this of either end scores bend towards it, so that the best photos keep their order.</summary>
    public double Knee() => (Max - Min) / 10;

    public double Apply(double output)
    {
        var (score, knee) = (Offset + (Factor * output), Knee());
        var straight = Math.Clamp(score, Min + knee, Max - knee);
        return Clamp ? Math.Clamp(straight + (knee * Math.Tanh((score - straight) / knee)), Min, Max) : score;
    }
}

/// <summary>What a model was trained on, and how.</summary>
/// <param name="Rows">Which of the data set's rows: "all", "train", or a split's name.</param>
/// <param name="Recipe">The resolved recipe, as TOML.</param>
/// <param name="Notice">The credit and licence of the weights that training started from.</param>
/// <param name="ImageHashes">See <see cref="ImageFingerprints"/>. A model of biqa 0.1 has none.</param>
/// <param name="Unhashed">What a model that this one started from was trained on, if it had no hashes.</param>
internal sealed record Provenance(
    string Dataset, string Rows = "all", int? Images = null, int? Seed = null, string? Recipe = null,
    string? Notice = null, string? ImageHashes = null, Provenance? Unhashed = null)
{
    /// <summary>Adds what a new model owes to its backbone, and to the model that it adapts if there is one.</summary>
    public Provenance After(ModelFile? adapted, string notice) => this with
    {
        Dataset = adapted is null ? Dataset : $"{Dataset}, after {adapted.Info.TrainedOn.Dataset}",
        Notice = notice,
    };
}

/// <summary>All that scoring needs besides the tensors.</summary>
/// <param name="Architecture">The method's own description of its network.</param>
internal sealed record ModelInfo(
    string Method, JsonObject Architecture, Preprocessing Preprocessing, ScoreScale Scale, Provenance TrainedOn);
