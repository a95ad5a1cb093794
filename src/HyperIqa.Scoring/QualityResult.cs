using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa;

/// <summary>What a model says of one image.</summary>
public sealed class QualityResult
{
    internal QualityResult(ImageScore scored)
    {
        Details = scored;
        Score = scored.Score;
        Deviation = scored.Deviation;
        Width = scored.Width;
        Height = scored.Height;
        Faults = scored.Faults;
        Strengths = scored.Diagnosis.Strengths;
        Map = scored.Map?.Scores.Chunk(scored.Map.Columns).ToArray();
    }

    /// <summary>On the model's scale. The built-in model's runs from 0 to 100, higher for better.</summary>
    public double Score { get; }

    /// <summary>
    /// How unsure the model is, on the same scale. Null for a model that does not say, such as the built-in one.
    /// </summary>
    public double? Deviation { get; }

    /// <summary>In pixels, once the image is upright and before it is shrunk.</summary>
    public int Width { get; }

    /// <inheritdoc cref="Width"/>
    public int Height { get; }

    /// <summary>The worst first. Empty without <see cref="QualityModelOptions.Explain"/>.</summary>
    public IReadOnlyList<Fault> Faults { get; }

    /// <summary>
    /// How strong each fault that the model knows is, from 0 for no sign of it to 1 for plainly ruined. Empty without
    /// <see cref="QualityModelOptions.Explain"/>.
    /// </summary>
    public IReadOnlyDictionary<Fault, double> Strengths { get; }

    /// <summary>
    /// Local scores by row and then column, on a grid of equal cells that covers the image. Null without
    /// <see cref="QualityModelOptions.Map"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<float>>? Map { get; }

    /// <summary>
    /// How many pages or frames the file has. It scores as its worst page, or as the lower quartile of its frames.
    /// </summary>
    public int Frames { get; internal set; } = 1;

    /// <summary>The page or frame that gave the score, the size and the map, from 1.</summary>
    public int Frame { get; internal init; } = 1;

    /// <summary>
    /// What the decoder found wrong in the pixel data of a picture that it could still show whole. Only a model that
    /// knows <see cref="Fault.Corrupted"/> can judge whether that shows.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    internal ImageScore Details { get; }

    /// <summary>The image at the size that it was scored at. Only the command keeps it.</summary>
    internal RgbImage? Pixels { get; init; }

    /// <inheritdoc cref="ScorerInput.SeenSide"/>
    internal int SeenSide { get; init; }

    /// <summary>How long the image took to decode, for the log.</summary>
    internal TimeSpan Decoding { get; set; }
}
