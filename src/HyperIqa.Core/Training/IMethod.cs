using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Training;

/// <summary>A paper's network and way of training. Shared code knows methods through this alone.</summary>
internal interface IMethod
{
    /// <summary>Its name in recipes and models, and the folder of its recipes.</summary>
    string Name { get; }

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

    /// <summary>Throws unless the model's tensors are those of its architecture. It needs no libtorch.</summary>
    void Check(ModelFile model);

    /// <summary>Whether the model's scores come with a deviation. It needs no libtorch.</summary>
    bool GivesDeviation(ModelFile model) => false;

    ITraining Train(TrainingJob job);

    /// <param name="reuseFeatures">Whether to share what a frozen backbone computes with trainings that use it.</param>
    IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures);
}
