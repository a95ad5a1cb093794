using HyperIqa.Core.Backbones;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Backbones;

public class PretrainedBackboneTests
{
    [Fact]
    public void A_mirror_stands_in_for_the_hub_alone()
    {
        const string mirror = "http://mirror.invalid/hub/";

        Assert.StartsWith(
            "http://mirror.invalid/hub/timm/resnet18.a1_in1k/resolve/491b427b",
            PretrainedBackbone.Find("resnet18.a1_in1k")!.AddressAt(mirror).ToString());
        Assert.Equal("download.pytorch.org", PretrainedBackbone.Find("resnet50.tv_in1k")!.AddressAt(mirror).Host);
        Assert.Throws<BiqaException>(() => PretrainedBackbone.All[0].AddressAt("mirror.invalid"));
    }

    [Fact]
    public void A_local_file_loses_the_prefix_of_its_wrapper()
    {
        using var folder = new TempFolder();
        var tensors = ResNetLayout.ResNet18.Shapes("module.").ToDictionary(
            pair => pair.Key,
            pair => new StoredTensor(ElementType.F16, pair.Value, new byte[2 * StoredTensor.CountOf(pair.Value)]));
        tensors["optimiser.step"] = StoredTensor.FromFloats([2], [1]);
        Safetensors.Write(folder["own.safetensors"], new TensorFile(tensors, new Dictionary<string, string>()));

        var backbone = Backbone.Pretrained(folder["own.safetensors"], _ => { }, default);

        Assert.Equal(ResNetLayout.ResNet18.Shapes().Keys, backbone.Tensors.Keys);
    }

    [Fact]
    public void An_unknown_name_lists_the_known_ones() => Assert.Contains(
        "resnet50.a1_in1k",
        Assert.Throws<BiqaException>(() => Backbone.Pretrained("resnet51", _ => { }, default)).Message);
}
