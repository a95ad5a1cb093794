using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>
/// The paper's network with weights that follow from their names, for parity tests with no large file.
/// </summary>
internal static class FormulaWeights
{
    public static ModelFile Model { get; } = Create(new HyperArchitecture(ResNetLayout.ResNet50));

    private static ModelFile Create(HyperArchitecture architecture) => new(
        "formula",
        new ModelInfo(
            HyperMethod.Id, architecture.ToJson(), new Preprocessing(Sampling.Crops), new ScoreScale(0, 1, true),
            new Provenance("nothing")),
        architecture.Shapes().ToDictionary(pair => pair.Key, pair => Tensor(pair.Key, pair.Value)));

    private static StoredTensor Tensor(string name, long[] shape)
    {
        var count = StoredTensor.CountOf(shape);
        var centre = shape.Length == 1 && name.Split('.')[^1] is "weight" or "running_var" ? 1 : 0;
        var spread = shape.Length == 1 ? 0.1 : Math.Sqrt(3.0 * shape[0] / count);
        var random = new SeededRandom(SeededRandom.Hash(name));
        var values = new float[count];
        for (var index = 0; index < count; index++)
            values[index] = (float)(centre + (spread * (((random.NextBits() >> 40) / (double)(1 << 23)) - 1)));
        return StoredTensor.FromFloats(values, shape);
    }
}
