namespace HyperIqa;

/// <summary>One image among many: its result, or why it has none.</summary>
public sealed class QualityOutcome
{
    internal QualityOutcome(ImageSource image, QualityResult? result, BiqaException? error) =>
        (Image, Result, Error) = (image, result, error);

    /// <summary>The image, as it was given.</summary>
    public ImageSource Image { get; }

    /// <summary>Null when there is an <see cref="Error"/>.</summary>
    public QualityResult? Result { get; }

    /// <summary>Why the image could not be read, or null.</summary>
    public BiqaException? Error { get; }
}
