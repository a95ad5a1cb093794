using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Core.Backbones;

/// <summary>Finds a ResNet's pretrained weights, and downloads them if need be.</summary>
internal static class BackboneStore
{
    /// <summary>The tensors of a named backbone or of a local file, under torchvision's names.</summary>
    public static TensorFile Load(string nameOrPath, Action<string> note, CancellationToken cancel)
    {
        var named = PretrainedBackbone.Find(nameOrPath);
        if (named is null && !Path.Exists(nameOrPath))
        {
            var names = string.Join(", ", PretrainedBackbone.ResNets.Select(backbone => backbone.Name));
            throw new BiqaException($"{nameOrPath}: there is no such backbone. Give a file, or one of {names}.");
        }
        var path = named is null ? nameOrPath : DownloadCache.FromEnvironment().Fetch(named, note, cancel);
        return WeightsFile.Read(path).Network("layer1.0.conv1.weight", path)
            ?? throw new BiqaException(
                $"{path}: holds no ResNet with torchvision's tensor names. Give torchvision's or timm's weights.");
    }
}
