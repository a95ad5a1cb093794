using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Training;

/// <summary>The rows of a rated or a synthesised set, each with its reference. No score is read.</summary>
internal sealed class ImagePairs
{
    private readonly BoundedCache<ImagePair> pairs;

    private ImagePairs(IReadOnlyList<RatedImage> rows, Preprocessing sizing)
    {
        Count = rows.Count;
        pairs = new(
            index => ImagePair.Read(rows[index].Path, rows[index].Reference!, sizing),
            pair => 2L * pair.Image.Pixels.Length);
    }

    public int Count { get; }

    /// <summary>Throws unless every row has a reference whose file is there. It decodes nothing.</summary>
    /// <param name="advice">A sentence on what else the method could learn from.</param>
    public static void Require(Dataset rows, string advice)
    {
        var without = rows.Images.Where(row => row.Reference is null).Select(row => row.Name).ToList();
        if (without.Count > 0)
        {
            var which = without.Count == rows.Images.Count
                ? "this data set has no references"
                : $"there is none for {Wording.List(without, 3)}";
            throw new BiqaException(
                $"{rows.Name}: this recipe learns from images beside their undistorted references, and {which}. "
                + $"Name a column of them with --reference-column. {advice}".TrimEnd());
        }
        var missing = rows.Images.Select(row => row.Reference!).Distinct()
            .Where(path => DatasetCheck.LengthOf(path) is null or 0).ToList();
        if (missing.Count > 0)
        {
            throw new BiqaException(
                $"{rows.Name} has {Wording.Count(missing.Count, "missing or empty reference")}: "
                + $"{Wording.List(missing, 3)}. Restore the files, or leave their rows out.");
        }
    }

    /// <summary>All the rows of the set that a setting names, with their files checked to be there.</summary>
    public static Dataset Load(Recipe recipe, string key)
    {
        try
        {
            var set = DatasetLoader.Load(recipe.Text(key), new DatasetOptions());
            if (set.Images.Any(row => row.Reference is null))
                throw new BiqaException("Not all its images have a reference. Name a folder that biqa synth wrote.");
            DatasetCheck.Require(set);
            Require(set, advice: "");
            return set;
        }
        catch (BiqaException error)
        {
            throw recipe.Wrong(key, error.Message);
        }
    }

    /// <summary>
    /// Decodes every pair, so that a bad one stops the training before its first step. A run surveys one set.
    /// </summary>
    public static ImagePairs Survey(TrainingJob job, Dataset rows, Preprocessing sizing)
    {
        Require(rows, advice: "");
        var surveyed = new ImagePairs(rows.Images, sizing);
        var hashes = job.Map("checking references", surveyed.Count, index =>
        {
            surveyed.Read(index);
            return rows.Images[index].Files().Select(job.Hashes.Of).ToList();
        });
        InputRecord.Require(job, "pairs", hashes.SelectMany(pair => pair), $"the images or references of {rows.Name}");
        return surveyed;
    }

    /// <summary>Several threads may call it at once. The pixels are shared, and must not be written to.</summary>
    public ImagePair Read(int index) => pairs[index];
}
