using System.Globalization;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Methods;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>
/// The crops on libtorch, with the backbone as PyTorch code runs it: channels first, and batch norm as a layer of its
/// own. The heads are biqa's.
/// </summary>
internal sealed class PaperPeer : CropPeer
{
    public const string Probe = "probe-convolutions";

    private const string Prefix = HyperArchitecture.BackbonePrefix;

    private readonly HyperArchitecture architecture;
    private readonly ScoreScale scale;
    private readonly bool asProducts;
    private readonly Dictionary<string, Tensor> backbone;
    private readonly Parameters parameters = new(CPU);
    private readonly Equations heads;

    /// <param name="asProducts">Whether 1×1 convolutions are matrix products.</param>
    public PaperPeer(ModelFile model, bool asProducts)
    {
        (architecture, scale, this.asProducts) = (HyperArchitecture.Of(model), model.Info.Scale, asProducts);
        backbone = architecture.Backbone.Shapes().Keys
            .ToDictionary(name => name, name => Tensors.From(model.Tensors[Prefix + name]));
        parameters.Load(architecture.HeadShapes().Keys.ToDictionary(name => name, name => model.Tensors[name]));
        heads = new Equations(architecture, parameters);
    }

    /// <summary>libtorch's 1×1 convolution can kill a process on some virtual machines, so another tries it.</summary>
    public static bool ConvolutionsWork(IEnumerable<Setting> settings) =>
        Tool.RunSelf([Probe, .. settings.Select(setting => $"{setting.Threads},{setting.Batch}")]).ExitCode == 0;

    /// <summary>Runs each shape of 1×1 convolution that a pass has.</summary>
    /// <param name="settings">Each is THREADS,BATCH.</param>
    public static void RunProbe(string[] settings)
    {
        Libtorch.Load();
        var layout = ResNetLayout.ResNet50;
        var shapes = new HashSet<(int Inputs, int Outputs, int Stride, int Side)>();
        var side = Side / 4;
        foreach (var block in layout.Layers.SelectMany(layer => layer))
        {
            foreach (var unit in block.Units.Prepend(block.Shortcut).OfType<ConvUnit>())
            {
                if (unit.Kernel == 1)
                    shapes.Add((unit.Inputs, unit.Outputs, unit.Stride, side));
                else
                    side /= unit.Stride;
            }
        }
        foreach (var setting in settings)
        {
            var numbers = Array.ConvertAll(setting.Split(','), text => int.Parse(text, CultureInfo.InvariantCulture));
            Compute.UseThreads(numbers[0]);
            foreach (var shape in shapes)
            {
                using var scope = NewDisposeScope();
                F.conv2d(
                    zeros(numbers[1], shape.Inputs, shape.Side, shape.Side), zeros(shape.Outputs, shape.Inputs, 1, 1),
                    strides: [shape.Stride, shape.Stride]);
            }
        }
    }

    public override double[] Score(RgbImage[] crops)
    {
        using var scope = NewDisposeScope();
        var x = Tensors.From(crops).permute(0, 3, 1, 2).contiguous().to(ScalarType.Float32).div_(255)
            .sub_(Tensors.From(ResNetLayout.PixelMean, 3, 1, 1))
            .div_(Tensors.From(ResNetLayout.PixelDeviation, 3, 1, 1));
        x = F.max_pool2d(Apply(architecture.Backbone.Stem, x).relu_(), kernel_size: 3, stride: 2, padding: 1);
        var taps = new List<Tensor>();
        foreach (var layer in architecture.Backbone.Layers)
        {
            foreach (var block in layer)
            {
                using var input = x;
                x = Apply(block, input);
            }
            taps.Add(Features.Pool(x.permute(0, 2, 3, 1), architecture.Pooling, Windows.OfPatch));
        }
        var features = Standardisation.Apply(parameters, new Features(taps, x.permute(0, 2, 3, 1)), x.dtype);
        var outputs = heads.Score(features, Windows.OfPatch).Outputs;
        return Array.ConvertAll(outputs.ToFloats(), output => scale.Apply(output));
    }

    public override void Dispose()
    {
        foreach (var tensor in backbone.Values)
            tensor.Dispose();
        parameters.Dispose();
    }

    private Tensor Apply(ResidualBlock block, Tensor input)
    {
        using var scope = NewDisposeScope();
        var hidden = block.Units.SkipLast(1).Aggregate(input, (x, unit) => Apply(unit, x).relu_());
        return Apply(block.Units[^1], hidden).add_(block.Shortcut is null ? input : Apply(block.Shortcut, input))
            .relu_().MoveToOuterDisposeScope();
    }

    private Tensor Apply(ConvUnit unit, Tensor input)
    {
        Tensor Norm(string part) => backbone[$"{unit.Norm}.{part}"];

        var (weight, padding) = (backbone[$"{unit.Conv}.weight"], unit.Kernel / 2);
        using var x = unit.Kernel == 1 && asProducts
            ? Product(weight, input, unit.Stride)
            : F.conv2d(input, weight, null, [unit.Stride, unit.Stride], [padding, padding]);
        return F.batch_norm(
            x, Norm("running_mean"), Norm("running_var"), Norm("weight"), Norm("bias"),
            eps: ResNetLayout.NormEpsilon);
    }

    private static Tensor Product(Tensor weight, Tensor input, int stride)
    {
        var x = input.slice(2, 0, input.size(2), stride).slice(3, 0, input.size(3), stride);
        return weight.flatten(1).expand(x.size(0), -1, -1).bmm(x.flatten(2)).unflatten(2, x.size(2), x.size(3));
    }
}
