using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Tests;

/// <summary>A <see cref="QualityModel"/> that gives one image all its threads, and all that the scorer says.</summary>
internal sealed class Scorer(ModelFile file, ComputeOptions compute, ScoringOptions? options = null) : IDisposable
{
    private readonly QualityModel model = new(file, compute, options, new ProcessPlan(Images: 1));

    public ModelInfo Info => model.Info;

    public string Device => model.Device;

    public string Precision => model.Precision;

    public int PatchSize => model.PatchSize;

    public IReadOnlyList<string> Warnings => model.Warnings;

    public static Scorer Open(string name, ComputeOptions compute, ScoringOptions? options = null) =>
        new(ModelReader.Read(name), compute, options);

    public ImageScore Score(string path, bool map = false, bool explain = false) =>
        Score(ImageSource.FromFile(path), map, explain);

    public ImageScore Score(RgbImage image, bool map = false, bool explain = false) =>
        Score(ImageSource.FromPixels(image.Pixels, image.Width, image.Height), map, explain);

    public ImageScore Score(ImageSource image, bool map = false, bool explain = false) =>
        model.Assess(image, map, explain, CancellationToken.None).Details;

    public ImageScore Score(RatedImage row) => model.Score(row);

    public Dictionary<string, double>? Measure(string path, string reference) => model.Measure(path, reference);

    public void Dispose() => model.Dispose();
}
