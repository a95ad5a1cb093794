using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>A backbone that learns no more.</summary>
/// <param name="Tensors">Under torchvision's names, or those of <see cref="Int8Layout"/>.</param>
internal sealed record BackboneWeights(ResNetLayout Layout, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    public bool IsInt8 => Tensors[Int8Layout.Weight(Layout.Stem)].Type == ElementType.I8;

    /// <param name="prefix">What stands before the backbone's names in <paramref name="tensors"/>.</param>
    public static BackboneWeights Within(
        IReadOnlyDictionary<string, StoredTensor> tensors, ResNetLayout layout, string prefix)
    {
        var isInt8 = tensors[prefix + Int8Layout.Weight(layout.Stem)].Type == ElementType.I8;
        var names = (isInt8 ? Int8Layout.Shapes(layout) : layout.Shapes()).Keys;
        return new BackboneWeights(layout, names.ToDictionary(name => name, name => tensors[prefix + name]));
    }
}
