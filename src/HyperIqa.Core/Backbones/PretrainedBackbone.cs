using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Core.Backbones;

/// <summary>Published ImageNet weights, for RGB input with the ImageNet mean and deviation.</summary>
/// <param name="Name">As timm calls them: the architecture, a dot, and how they were trained.</param>
/// <param name="Notice">The credit and licence that a model trained from them carries.</param>
internal sealed record PretrainedBackbone(string Name, string Address, string FileName, string Sha256, string Notice)
    : PublishedFile(Name, Address, FileName, Sha256)
{
    public static IReadOnlyList<PretrainedBackbone> ResNets { get; } =
    [
        Timm("resnet18.a1_in1k", revision: "491b427b45c94c7fb0e78b5474cc919aff584bbf",
            sha256: "80c49dee3da4822c009c5a7fe591e9223c5a2cfcf95a4067ca4dfb5a7b89c612"),
        Timm("resnet50.a1_in1k", revision: "767268603ca0cb0bfe326fa87277f19c419566ef",
            sha256: "773525d5821de224f8f30c33377b7a795d7863e08522698200d3217d3f2a41bb"),
        TorchVision("resnet18.tv_in1k", fileName: "resnet18-f37072fd.pth",
            sha256: "f37072fd47e89c5e827621c5baffa7500819f7896bbacec160b1a16c560e07ec"),
        TorchVision("resnet50.tv_in1k", fileName: "resnet50-0676ba61.pth",
            sha256: "0676ba61b6795bbe1773cffd859882e5e297624d384b6993f7c9e683e722fb8a"),
    ];

    /// <summary>It serves only in losses.</summary>
    public static PretrainedBackbone Vgg19 { get; } = TorchVision("vgg19.tv_in1k", fileName: "vgg19-dcbb9e9d.pth",
        sha256: "dcbb9e9dad569fff7a846263a77324fc34978fea2bfb039c012d710e1776ae44");

    public static IReadOnlyList<PretrainedBackbone> All { get; } = [.. ResNets, Vgg19];

    /// <summary>"resnet18", "resnet50" or "vgg19".</summary>
    public string Architecture => Name.Split('.')[0];

    /// <summary>Among the ResNets.</summary>
    public static PretrainedBackbone? Find(string name) => ResNets.FirstOrDefault(backbone => backbone.Name == name);

    private static PretrainedBackbone Timm(string name, string revision, string sha256) =>
        new(name, $"{Hub}/timm/{name}/resolve/{revision}/model.safetensors", $"{name}.safetensors", sha256,
            $"{name} by Ross Wightman (timm), Apache-2.0");

    private static PretrainedBackbone TorchVision(string name, string fileName, string sha256) =>
        new(name, $"https://download.pytorch.org/models/{fileName}", fileName, sha256,
            $"{fileName} from torchvision, BSD-3-Clause");
}
