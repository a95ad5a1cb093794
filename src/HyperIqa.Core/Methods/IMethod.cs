using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Methods;

/// <summary>A paper's network and way of training. Shared code knows methods through this alone.</summary>
internal interface IMethod
{
    /// <summary>Its name in recipes and models, and the folder of its recipes.</summary>
    string Name { get; }

    /// <summary>Throws at a setting that is out of range. It loads nothing.</summary>
    void Check(Recipe recipe);

    /// <summary>Throws unless the model's tensors are those of its architecture. It needs no libtorch.</summary>
    void Check(ModelFile model);

    /// <summary>Whether the model's scores come with a deviation. It needs no libtorch.</summary>
    bool GivesDeviation(ModelFile model) => false;

    ITraining Train(TrainingJob job);

    /// <param name="reuseFeatures">Whether to share what a frozen backbone computes with trainings that use it.</param>
    IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures);
}

/// <summary>A trained network. Several threads may score with it at once.</summary>
internal interface IQualityNetwork : IDisposable
{
    int PatchSize { get; }

    /// <param name="image">At least <see cref="PatchSize"/> on each side.</param>
    /// <param name="dense">Whether to score more patches, for a map.</param>
    PatchScores ScoreWindows(RgbImage image, bool dense);

    /// <summary>Scores the patch at each corner, each on its own.</summary>
    PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners);
}

/// <summary>Where a patch starts.</summary>
internal readonly record struct Corner(int Left, int Top);

/// <param name="Deviation">How unsure the network is, in the units of its output, if it says.</param>
internal readonly record struct PatchScore(Corner Corner, float Output, float? Deviation = null);

/// <param name="Patches">Their mean is the network's output for the image.</param>
/// <param name="Local">What a map is drawn from.</param>
/// <param name="Embedding">
/// What the network made of the image's content, averaged over the patches. May be empty.
/// </param>
internal sealed record PatchScores(
    IReadOnlyList<PatchScore> Patches, IReadOnlyList<PatchScore> Local, float[] Embedding);
