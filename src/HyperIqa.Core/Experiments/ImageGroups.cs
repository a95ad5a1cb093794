using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments;

/// <summary>Which images of a data set are not independent, and so stay on one side of a split.</summary>
internal static class ImageGroups
{
    /// <param name="check">Tells which files are identical. Null when the images are not read.</param>
    /// <returns>The key of each image's group, by the image's name.</returns>
    public static Dictionary<string, string> Of(Dataset dataset, DatasetCheck? check)
    {
        var images = dataset.Images;
        var references = images.Select(image => image.Reference).OfType<string>().ToHashSet();
        string[] names = [.. images.Select(image => image.Name)];
        return names.Zip(Splits.Group(names, Ties)).ToDictionary();

        IEnumerable<string> Ties(int row)
        {
            if (images[row].Group is { } group)
                yield return $"group {group}";
            if (images[row].Reference is { } reference)
                yield return $"reference {reference}";
            // An original that was rated too belongs with its distortions.
            if (references.Contains(images[row].Path))
                yield return $"reference {images[row].Path}";
            if (check is not null)
                yield return $"bytes {check.ContentIds[row]}";
        }
    }
}
