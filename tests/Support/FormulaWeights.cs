using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Tests;

/// <summary>
/// The paper's network with weights that follow from their names, for parity tests with no large file.
/// </summary>
internal static class FormulaWeights
{
    private static readonly Lazy<ModelFile> Paper = new(() => Create(
        new HyperArchitecture(ResNetLayout.ResNet50), new Preprocessing(Sampling.Crops), new ScoreScale(0, 1, true)));

    public static ModelFile Model => Paper.Value;

    /// <summary>A quick model on a ResNet-18, which scores by windows. Its scale spreads the outputs.</summary>
    public static ModelFile Small(HyperArchitecture? architecture = null) => Create(
        architecture ?? new(ResNetLayout.ResNet18, Pooling: Pooling.Moments, Standardised: true),
        new Preprocessing(Sampling.Windows, ShortSide: 256),
        new ScoreScale(0, 100, HigherIsBetter: true, Offset: 50, Factor: 1000));

    private static ModelFile Create(HyperArchitecture architecture, Preprocessing steps, ScoreScale scale) => new(
        "formula",
        new ModelInfo(HyperArchitecture.Method, architecture.ToJson(), steps, scale, new Provenance("nothing")),
        architecture.Shapes().ToDictionary(pair => pair.Key, pair => Tensor(pair.Key, pair.Value)));

    private static StoredTensor Tensor(string name, long[] shape)
    {
        var count = StoredTensor.CountOf(shape);
        var centre = shape.Length == 1 && name.Split('.')[^1] is "weight" or "running_var" or "gain" ? 1 : 0;
        var spread = shape.Length == 1 ? 0.1 : Math.Sqrt(3.0 * shape[0] / count);
        var random = new SeededRandom(SeededRandom.Hash(name));
        var values = new float[count];
        for (var index = 0; index < count; index++)
            values[index] = (float)(centre + (spread * (((random.NextBits() >> 40) / (double)(1 << 23)) - 1)));
        return StoredTensor.FromFloats(values, shape);
    }
}
