using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa;

/// <summary>Tells how good a photo looks to people. Several threads may score with one model at once.</summary>
/// <example>
/// <code>
/// using var model = QualityModel.Load();
/// Console.WriteLine(model.Score("photo.jpg"));
/// </code>
/// </example>
public sealed class QualityModel : IDisposable
{
    private readonly Scorer scorer;
    private bool disposed;

    private QualityModel(Scorer scorer) => this.scorer = scorer;

    /// <summary>Whether a better photo gets a higher score.</summary>
    public bool HigherIsBetter => scorer.Info.Scale.HigherIsBetter;

    /// <summary>Opens the built-in model, which scores from 0 to 100, higher for better.</summary>
    /// <exception cref="BiqaException">The model or libtorch is missing.</exception>
    public static QualityModel Load() => Load(ModelFile.Builtin);

    /// <summary>Opens a model file, on CUDA if it is there and otherwise on the CPU.</summary>
    /// <exception cref="BiqaException">The file is not a model, or libtorch is missing.</exception>
    public static QualityModel Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new QualityModel(Scorer.Open(path, new ComputeOptions()));
    }

    /// <summary>Scores an image file.</summary>
    /// <exception cref="BiqaException">The file is missing, damaged, too large or not an image.</exception>
    public double Score(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ObjectDisposedException.ThrowIf(disposed, this);
        return scorer.Score(path).Score;
    }

    /// <summary>Scores the contents of an image file, such as an upload.</summary>
    /// <exception cref="BiqaException">The bytes are damaged, too large or not an image.</exception>
    public double Score(ReadOnlyMemory<byte> file)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        return scorer.Score(ImageReader.Read(file, "the image", scorer.ReadOptions)).Score;
    }

    /// <summary>Frees the model's memory. No other thread may be scoring.</summary>
    public void Dispose()
    {
        disposed = true;
        scorer.Dispose();
    }
}
