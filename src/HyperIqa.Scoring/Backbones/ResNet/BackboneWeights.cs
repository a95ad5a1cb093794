using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>A backbone that learns no more.</summary>
/// <param name="Tensors">Under torchvision's names, or those of <see cref="Int8Layout"/>.</param>
internal sealed record BackboneWeights(ResNetLayout Layout, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    public bool IsInt8 => Tensors[Layout.Stem.Weight].Type == ElementType.I8;

    /// <param name="prefix">What stands before the backbone's names in <paramref name="tensors"/>.</param>
    public static BackboneWeights Within(
        IReadOnlyDictionary<string, StoredTensor> tensors, ResNetLayout layout, string prefix)
    {
        var isInt8 = tensors[prefix + layout.Stem.Weight].Type == ElementType.I8;
        var names = (isInt8 ? Int8Layout.Shapes(layout) : layout.Shapes()).Keys;
        return new BackboneWeights(layout, names.ToDictionary(name => name, name => tensors[prefix + name]));
    }

    /// <summary>Gives the range of an int8 backbone's <see cref="Int8Layout.Output"/>.</summary>
    public ByteRange RangeOf(string convolutionOrBlock)
    {
        var values = Tensors[Int8Layout.Output(convolutionOrBlock)].ToFloats();
        return new ByteRange(values[0], (byte)values[1]);
    }
}
