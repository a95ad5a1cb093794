using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>A trained DeepBQA network. A whole image is pooled first and scored once, as in the paper.</summary>
internal sealed class DeepBqaScorer : IQualityNetwork
{
    private const int PatchCells = DeepBqaArchitecture.PatchSize / Detail.CellPixels, StrideCells = PatchCells / 4;

    private readonly DeepBqaArchitecture architecture;
    private readonly Parameters parameters;
    private readonly Network network;
    private readonly Device device;

    public DeepBqaScorer(ModelFile model, Compute compute)
    {
        (architecture, device) = (DeepBqaArchitecture.Of(model), compute.Device);
        parameters = new Parameters(device, model.TensorsOf(architecture.Shapes()));
        network = new Network(architecture, parameters, compute);
    }

    public int PatchSize => DeepBqaArchitecture.PatchSize;

    public bool Measures => true;

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        using var scope = NewDisposeScope();
        var maps = network.Maps(Input(image));
        PatchScore[] whole = [new(default, network.Regress(maps.Pooled()).item<float>())];
        return new PatchScores(whole, dense ? Local(maps) : whole, []);
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        PatchScore Score(Corner at) =>
            ScoreWindows(image.Crop(at.Left, at.Top, PatchSize, PatchSize), dense: false).Patches[0];

        PatchScore[] patches = [.. corners.Select(at => Score(at) with { Corner = at })];
        return new PatchScores(patches, patches, []);
    }

    public IReadOnlyList<Picture> Draw(RgbImage image)
    {
        using var scope = NewDisposeScope();
        var detail = Input(image);
        var maps = network.Maps(detail);
        List<Picture> pictures = [Grey("error", maps.Error, white: 1), Grey("perceptual", maps.Perceptual(), white: 1)];
        if (architecture.HasSensitivity)
            pictures.Add(Grey("sensitivity", maps.Sensitivity, white: 2));
        if (architecture.Reliability)
            pictures.Add(Grey("reliability", Detail.Reliability(detail, architecture.ReliabilityUnit), white: 1));
        return pictures;
    }

    /// <summary>Errors gather where there is texture, so its correlation is the one for the network to beat.</summary>
    public IReadOnlyDictionary<string, double> Measure(RgbImage image, RgbImage reference)
    {
        using var scope = NewDisposeScope();
        var detail = Input(image);
        var truth = Detail.TrueError(detail, Input(reference));
        return new Dictionary<string, double>
        {
            ["error_map_plcc"] = Correlate(network.PredictError(detail), truth),
            ["texture_plcc"] = Correlate(Detail.Reliability(detail, architecture.ReliabilityUnit), truth),
        };
    }

    public void Dispose() => parameters.Dispose();

    /// <returns>Not a number if either map is flat.</returns>
    private static double Correlate(Tensor map, Tensor truth) =>
        stack([Detail.Inner(map).flatten(), Detail.Inner(truth).flatten()]).cpu().to(ScalarType.Float64)
            .corrcoef()[0, 1].item<double>();

    private static Picture Grey(string name, Tensor map, double white)
    {
        var levels = (map * (255 / white)).round_().clamp_(0, 255).to(ScalarType.Byte, CPU).flatten();
        var pixels = levels.repeat_interleave(3).bytes.ToArray();
        return new Picture(name, new RgbImage((int)map.size(-1), (int)map.size(-2), pixels));
    }

    private Tensor Input(RgbImage image) => Detail.Of(image).unsqueeze(0).to(device);

    /// <summary>Each patch's reliability is brought to a mean of 1, as it would be in an image of its own.</summary>
    private PatchScore[] Local(ErrorMaps maps)
    {
        static Tensor Pool(Tensor map) => F.avg_pool2d(map, PatchCells, StrideCells);
        var pooled = Pool(maps.Perceptual()) / Pool(maps.Weights);
        var (columns, stride) = ((int)pooled.size(-1), StrideCells * Detail.CellPixels);
        return
        [
            .. network.Regress(pooled.reshape(-1, 1)).ToFloats().Select(
                (output, at) => new PatchScore(new Corner(at % columns * stride, at / columns * stride), output)),
        ];
    }
}
