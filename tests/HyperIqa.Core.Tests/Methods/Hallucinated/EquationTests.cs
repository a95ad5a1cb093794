using HyperIqa.Core.Backbones;
using HyperIqa.Core.Methods.Hallucinated;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;
using Generator = HyperIqa.Core.Methods.Hallucinated.Generator;

namespace HyperIqa.Core.Tests.Methods.Hallucinated;

public sealed class EquationTests : IDisposable
{
    private readonly Parameters parameters = new(TinyModel.Cpu.Device);
    private readonly TempFolder folder = new();

    public void Dispose()
    {
        parameters.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void The_generator_starts_as_the_identity_and_its_deepest_features_match_the_regressors_last()
    {
        var architecture = new HallucinatedArchitecture(
            ResNetLayout.ResNet18, 4, ReferenceKind.Hallucinated, Width: 4, Stacks: 3, true, 64, 64);
        Layers.Initialise(parameters, architecture.GeneratorShapes(), seed: 0, Generator.FirstGain);
        var pixels = Noise("image", 64);

        var (hallucinated, deepest) = new Generator(architecture, parameters, TinyModel.Cpu).Run(pixels);

        Assert.Equal(pixels.ToFloats(), hallucinated.ToFloats());
        Assert.Equal([2, 64 / 32, 64 / 32, 4], deepest.shape);
    }

    [Fact]
    public void The_generators_loss_weighs_its_four_terms_and_sums_features_over_channels()
    {
        var (references, hallucinated) = (zeros(2, 4, 4, 3), full([2, 4, 4, 3], 3f / 255));
        var loss = new GeneratorLoss(
            new GeneratorSettings(Rate: 1, Pixel: 2, Semantic: 10, Quality: 100, Adversarial: 5), PixelLoss.Mse,
            Semantic: x => x * 255, Quality: x => x * 85, Adversarial: _ => tensor(-1f));

        Assert.Equal((2 * 9) + (10 * 3 * 9) + (100 * 3) - 5, loss.Of(hallucinated, references).item<float>(), 1e-2);
        Assert.Equal(10, GeneratorLoss.Pixel(PixelLoss.Decibels, hallucinated, references).item<float>(), 1e-4);
    }

    [Fact]
    public void A_hallucination_is_called_real_only_where_the_regressor_is_within_epsilon()
    {
        var errors = Tensors.From([0.1f, -0.2f, 0.25f, -0.9f], 4);

        Assert.Equal([1, 1, 0, 0], Discriminator.Labels(Adversary.Iqa, errors, epsilon: 0.25).ToFloats());
        Assert.Equal([0, 0, 0, 0], Discriminator.Labels(Adversary.Plain, errors, epsilon: 0.25).ToFloats());
    }

    [Fact]
    public void The_adversarial_losses_are_equations_6_and_8_as_printed()
    {
        Layers.Initialise(parameters, Discriminator.Shapes(width: 4), seed: 0);
        var discriminator = new Discriminator(parameters, TinyModel.Cpu);
        var (real, fake, labels) = (Noise("real", 32), Noise("fake", 32), Tensors.From([1f, 0f], 2));
        var (ofReal, ofFake) = (discriminator.Logits(real).sigmoid(), discriminator.Logits(fake).sigmoid());

        var six = ofReal.log().mean() + (1 - (ofFake - labels).abs()).log().mean();

        Assert.Equal(-six.item<float>(), discriminator.Loss(real, fake, labels).item<float>(), 1e-4);
        Assert.Equal((1 - ofFake).log().mean().item<float>(), discriminator.AdversarialLoss(fake).item<float>(), 1e-4);
    }

    [Theory]
    [InlineData("vgg19", 3, 8, 256)]
    [InlineData("resnet18", 2, 4, 128)]
    public void Gradients_reach_the_image_through_either_loss_network(string name, int layer, int side, int channels)
    {
        using var network = Open(name, layer, pretrained: false);
        var pixels = Noise("image", 32).requires_grad_();

        var features = network.Features(pixels);
        features.sum().backward();

        Assert.Equal([2, side, side, channels], features.shape);
        Assert.InRange(pixels.grad!.abs().mean().item<float>(), 1e-6, 1e6);
    }

    [Fact]
    public void VGG_19_has_as_many_weights_before_its_classifier_as_torchvisions() => Assert.Equal(
        20_024_384, Vgg19.Shapes(Vgg19.Blocks).Values.Sum(shape => shape.Aggregate((count, side) => count * side)));

    [Fact]
    public void A_file_of_VGG_weights_is_told_from_a_ResNet_and_checked()
    {
        Layers.Initialise(parameters, Vgg19.Shapes(blocks: 1), seed: 0);
        var tensors = parameters.Names.ToDictionary(name => name, name => parameters[name].Store());
        Safetensors.Write(folder["vgg.safetensors"], new TensorFile(tensors, new Dictionary<string, string>()));
        using var read = Open(folder["vgg.safetensors"], 1, pretrained: true);
        using var same = Open("vgg19", 1, pretrained: false);

        Assert.Equal(same.Features(Noise("image", 32)).ToFloats(), read.Features(Noise("image", 32)).ToFloats());
        Assert.Contains(
            "features.5.weight is missing",
            Assert.Throws<BiqaException>(() => Open(folder["vgg.safetensors"], 2, pretrained: true)).Message);
    }

    [Fact]
    public void A_patch_turns_about_its_centre_and_its_reference_turns_with_it()
    {
        var image = new RgbImage(3, 2, [.. Enumerable.Range(0, 18).Select(index => (byte)(index / 3))]);
        var photo = ImageReader.Read(Repository.Sample("chelsea.png")).Crop(0, 0, 33, 32);
        var schedule = new Schedule("any", 1, Batch: 3, Patches: 4, null!);

        var turned = Patches.Cut(image, new Corner(1, 0), side: 2, mirrored: false, degrees: 90);
        var batch = new Patches(2, _ => (photo, photo), schedule, side: 32, rotation: 180, seed: 0).Draw(0);

        Assert.Equal([2, 5, 1, 4], turned.Pixels.Chunk(3).Select(pixel => (int)pixel[0]));
        Assert.Equal(batch.Distorted.Select(patch => patch.Pixels), batch.References.Select(patch => patch.Pixels));
        Assert.Equal(12, batch.Distorted.DistinctBy(patch => Convert.ToHexString(patch.Pixels)).Count());
    }

    private static Tensor Noise(string name, int side) => RandomTensors.Uniform(0, name, [2, side, side, 3], 0.5) + 0.5;

    private LossNetwork Open(string network, int layer, bool pretrained) => new(TestJobs.Tiny(
        new Dataset("none", [], true), folder["run"], $"hallucinated/{Recipe.Quick}", $"losses.network={network}",
        $"losses.semantic_layer={layer}", $"losses.pretrained={pretrained}"));
}
