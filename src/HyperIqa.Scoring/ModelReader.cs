using HyperIqa.Scoring.Methods.Brisque;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.Methods.Niqe;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring;

/// <summary>Opens a model that biqa saved, or a checkpoint that another project published.</summary>
internal static class ModelReader
{
    /// <param name="path">A file, a model's name, or null for the built-in model.</param>
    public static ModelFile Read(string? path)
    {
        if (path == BrisqueKind.Method && !Path.Exists(path))
        {
            throw new BiqaException(
                "brisque has no ready model, since it is trained on ratings. "
                + "Run biqa train --recipe brisque/quick, and give that run's folder as the model.");
        }
        var file = ModelFile.PathOf(path);
        return From(WeightsFile.Read(file), file);
    }

    public static ModelFile ReadBuiltin() => Read(path: null);

    public static ModelFile From(TensorFile file, string name) =>
        TryFrom(file, name) ?? throw new BiqaException(
            $"{name}: these weights are not a model. Give the model.safetensors of a run, "
            + "the HyperIQA checkpoint of its authors or of pyiqa, or NIQE's mu_prisparam and cov_prisparam.");

    /// <summary>Null for weights that are no model, such as a backbone's. A damaged model still throws.</summary>
    public static ModelFile? TryFrom(TensorFile file, string name) =>
        ModelFile.TryFrom(file, name) ?? NiqeKind.Import(file, name) ?? PublishedCheckpoint.Import(file, name);
}
