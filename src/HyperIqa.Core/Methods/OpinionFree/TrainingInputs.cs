using System.Text;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Data.Inputs;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>The two domains: synthetic images in pairs, and real photos with no label.</summary>
internal sealed class TrainingInputs
{
    private readonly ImageSettings sizes;

    /// <summary>A bad image stops the training before its first step.</summary>
    public TrainingInputs(TrainingJob job, OpinionFreeSettings settings)
    {
        sizes = settings.Images;
        (Synthetic, Pairs) = TrainingPairs.Of(job.Dataset, settings);
        Photos = settings.Adapts ? FindPhotos(job, settings) : [];
        string[] paths = [.. Photos, .. Synthetic];
        var hashes = job.Map("checking images", paths.Length, index =>
        {
            // A frozen backbone decodes all the synthetic images before the first step anyway.
            if (index < Photos.Count || !settings.BackboneIsFixed)
                Read(paths[index]);
            return job.Hashes.Of(paths[index]);
        });
        var votes = Pairs.Select(
            pair => Encoding.UTF8.GetBytes($"{pair.First} {pair.Second} {string.Concat(pair.Votes)}\n"));
        InputRecord.Require(job, "inputs", hashes.Concat(votes), "the pairs, their images or the photos to adapt to");
    }

    public IReadOnlyList<string> Synthetic { get; }

    public IReadOnlyList<VotedPair> Pairs { get; }

    public IReadOnlyList<string> Photos { get; }

    /// <summary>The square in the middle of an image.</summary>
    public RgbImage Crop(string path) => Crop(path, (0.5, 0.5));

    /// <param name="place">How far across and down the square lies, each from 0 up to 1.</param>
    public RgbImage Crop(string path, (double Across, double Down) place)
    {
        var (image, side) = (Read(path), sizes.Crop);
        return image.Crop(
            (int)(place.Across * (image.Width - side + 1)), (int)(place.Down * (image.Height - side + 1)), side, side);
    }

    private static string[] FindPhotos(TrainingJob job, OpinionFreeSettings settings)
    {
        var found = Path.Exists(settings.Photos) || settings.Photos.AsSpan().ContainsAny('*', '?')
            ? new ImageFinder(_ => false).Find(settings.Photos).ToList()
            : [];
        if (found.Find(image => image.Error is not null) is { } fault)
            throw job.Recipe.Wrong(OpinionFreeSettings.PhotosKey, $"{fault.Path}: {fault.Error}");
        if (found.Count == 0)
        {
            throw job.Recipe.Wrong(
                OpinionFreeSettings.PhotosKey,
                $"There are no images at {Path.GetFullPath(settings.Photos)}. Name a folder of your photos.");
        }
        var chosen = SeededRandom.For(job.Seed, "photos").Permutation(found.Count).Take(settings.MaxPhotos).Order();
        string[] paths = [.. chosen.Select(index => found[index].Path)];
        job.Progress.Note($"Adapting to {paths.Length} of the {found.Count} photos at {settings.Photos}.");
        return paths;
    }

    private RgbImage Read(string path) =>
        TrainingImages.Read(path, new Preprocessing(Sampling.Windows, sizes.ShortSide, MinSide: sizes.Crop));
}
