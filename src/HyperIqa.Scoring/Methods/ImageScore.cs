using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods;

/// <param name="Embedding">See <see cref="PatchScores.Embedding"/>.</param>
/// <param name="Map">Null unless it was asked for.</param>
/// <param name="Deviation">How unsure the model is, on the score's scale, if it says.</param>
internal sealed record ImageScore(double Score, float[] Embedding, QualityMap? Map, double? Deviation = null)
{
    /// <summary>False where the network gave no number, which holding a score to its scale could hide.</summary>
    public bool IsFinite { get; init; } = true;

    /// <summary>The method's own, when a map was asked for.</summary>
    public IReadOnlyList<Picture> Pictures { get; init; } = [];

    /// <summary>Of the image as it was given, before it was brought to the model's size.</summary>
    public int Width { get; init; }

    /// <inheritdoc cref="Width"/>
    public int Height { get; init; }

    /// <summary>It is empty unless the faults were asked for.</summary>
    public Diagnosis Diagnosis { get; init; } = Diagnosis.None;

    /// <inheritdoc cref="Diagnosis.Faults"/>
    public IReadOnlyList<Fault> Faults => Diagnosis.Faults;
}
