using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>A convolution and the batch norm after it, under torchvision's names.</summary>
internal sealed record ConvUnit(string Conv, string Norm, int Inputs, int Outputs, int Kernel, int Stride = 1)
{
    public string Weight => $"{Conv}.weight";

    /// <summary>The names of the batch norm's gain, bias, mean and variance, in that order.</summary>
    public string[] NormTensors => [$"{Norm}.weight", $"{Norm}.bias", $"{Norm}.running_mean", $"{Norm}.running_var"];
}

/// <param name="Shortcut">Null where the block's input is added as it is.</param>
internal sealed record ResidualBlock(IReadOnlyList<ConvUnit> Units, ConvUnit? Shortcut)
{
    /// <summary>Such as layer1.0.</summary>
    public string Name => Units[0].Conv[..Units[0].Conv.LastIndexOf('.')];
}

/// <summary>The layers of torchvision's ResNet-18 or ResNet-50, without its pool and classifier.</summary>
internal sealed class ResNetLayout
{
    public const double NormEpsilon = 1e-5;

    public static readonly ResNetLayout ResNet18 = new("resnet18", [2, 2, 2, 2], bottleneck: false);
    public static readonly ResNetLayout ResNet50 = new("resnet50", [3, 4, 6, 3], bottleneck: true);

    /// <summary>Of ImageNet's red, green and blue, from 0 to 1.</summary>
    public static readonly float[] PixelMean = [0.485f, 0.456f, 0.406f], PixelDeviation = [0.229f, 0.224f, 0.225f];

    private static readonly string[][] Parts = [["conv1", "bn1"], ["layer1"], ["layer2"], ["layer3"], ["layer4"]];

    private ResNetLayout(string name, int[] depths, bool bottleneck)
    {
        Name = name;
        Channels = [.. depths.Select((_, layer) => (bottleneck ? 256 : 64) << layer)];
        Layers =
        [
            .. depths.Select((depth, layer) =>
                Enumerable.Range(0, depth).Select(index => Block(layer, index, bottleneck)).ToArray()),
        ];
    }

    private ResNetLayout(ResNetLayout whole, int layers, int inputs)
    {
        (Name, Stem) = (whole.Name, whole.Stem with { Inputs = inputs });
        (Channels, Layers) = ([.. whole.Channels.Take(layers)], [.. whole.Layers.Take(layers)]);
    }

    public string Name { get; }

    /// <summary>The widths of layer1 to layer4, which shrink the image by 4, 8, 16 and 32.</summary>
    public IReadOnlyList<int> Channels { get; }

    public ConvUnit Stem { get; } = new("conv1", "bn1", 3, 64, Kernel: 7, Stride: 2);

    public IReadOnlyList<IReadOnlyList<ResidualBlock>> Layers { get; }

    public IEnumerable<ConvUnit> Units =>
        Layers.SelectMany(layer => layer).SelectMany(block => block.Units.Append(block.Shortcut)).OfType<ConvUnit>()
            .Prepend(Stem);

    public static ResNetLayout? Find(string name) =>
        new[] { ResNet18, ResNet50 }.FirstOrDefault(layout => layout.Name == name);

    /// <summary>The one that a model's architecture names.</summary>
    public static ResNetLayout Read(ArchitectureReader reader) =>
        Find(reader.Value<string>("backbone")) ?? throw reader.Unknown("backbone");

    /// <summary>Whether gradient steps change a tensor, under torchvision's name for it.</summary>
    /// <param name="frozen">How many of the stem and the four layers stay as they are.</param>
    public static bool Learns(string tensor, int frozen) =>
        !tensor.Contains(".running_", StringComparison.Ordinal)
        && Array.FindIndex(Parts, names => names.Contains(tensor.Split('.')[0])) >= frozen;

    /// <summary>The stem and the first layers alone.</summary>
    /// <param name="inputs">How many channels the stem takes.</param>
    public ResNetLayout Cut(int layers, int inputs = 3) => new(this, layers, inputs);

    public Dictionary<string, long[]> Shapes(string prefix = "") => Units
        .SelectMany(unit => unit.NormTensors
            .Select(name => (prefix + name, new long[] { unit.Outputs }))
            .Append((prefix + unit.Weight, [unit.Outputs, unit.Inputs, unit.Kernel, unit.Kernel])))
        .ToDictionary();

    private ResidualBlock Block(int layer, int index, bool bottleneck)
    {
        var (width, outputs) = (64 << layer, Channels[layer]);
        var inputs = index > 0 ? outputs : layer > 0 ? Channels[layer - 1] : 64;
        var stride = layer > 0 && index == 0 ? 2 : 1;
        var name = $"layer{layer + 1}.{index}";

        ConvUnit Unit(int number, int from, int to, int kernel, int step = 1) =>
            new($"{name}.conv{number}", $"{name}.bn{number}", from, to, kernel, step);

        return new ResidualBlock(
            bottleneck
                ? [Unit(1, inputs, width, 1), Unit(2, width, width, 3, stride), Unit(3, width, outputs, 1)]
                : [Unit(1, inputs, width, 3, stride), Unit(2, width, outputs, 3)],
            inputs == outputs ? null : new($"{name}.downsample.0", $"{name}.downsample.1", inputs, outputs, 1, stride));
    }
}
