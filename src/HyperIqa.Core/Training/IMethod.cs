using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Training;

/// <summary>A network and its way of training. Shared code knows methods through this alone.</summary>
internal interface IMethod
{
    /// <summary>Its name in recipes and models, and the folder of its recipes.</summary>
    string Name { get; }

    /// <summary>What it always computes in. Null if <c>--precision</c> chooses.</summary>
    string? FixedPrecision => null;

    /// <summary>Throws at a setting that is out of range. It loads nothing.</summary>
    void Check(Recipe recipe);

    /// <summary>Throws at training rows that the recipe cannot learn from. It decodes and writes nothing.</summary>
    void Check(Recipe recipe, Dataset rows)
    {
    }

    /// <summary>The data sets that the recipe learns from besides the rated rows, each by its setting's key.</summary>
    IReadOnlyDictionary<string, Dataset> OtherSets(Recipe recipe) => new Dictionary<string, Dataset>();

    /// <summary>The models whose weights the recipe starts from, as the user named them.</summary>
    IReadOnlyList<string> StartingModels(Recipe recipe) => [];

    /// <summary>Of whatever else the recipe reads, such as weights, so that a run cannot go on with others.</summary>
    IEnumerable<byte[]> InputHashes(Recipe recipe, FileHashes hashes) => [];

    /// <summary>Goes on from what the job's run holds. When it is cancelled it saves its work, and throws.</summary>
    ModelFile Train(TrainingJob job);
}
