using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>A trained generator and regressor. They see one patch at a time, as they did in training.</summary>
internal class HallucinatedScorer : IQualityNetwork
{
    /// <summary>Patches run in batches of about this many pixels, which bounds memory.</summary>
    private const int BatchPixels = 256 * 256;

    /// <summary>A discrepancy of this many grey levels is drawn white.</summary>
    private const double White = 16;

    private readonly HallucinatedArchitecture architecture;
    private readonly Parameters parameters;
    private readonly TorchResNet trunk;
    private readonly Regressor regressor;
    private readonly Generator? generator;
    private readonly Device device;

    public HallucinatedScorer(ModelFile model, Compute compute)
    {
        (architecture, device) = (HallucinatedArchitecture.Of(model), compute.Device);
        parameters = new Parameters(device, model.TensorsOf(architecture.Shapes()));
        trunk = new TorchResNet(architecture.Trunk, parameters, Regressor.TrunkPrefix, compute);
        regressor = new Regressor(architecture, parameters, trunk);
        generator = architecture.HasGenerator ? new Generator(architecture, parameters, compute) : null;
    }

    public int PatchSize => architecture.Patch;

    public bool Measures => generator is not null;

    public PatchScores ScoreWindows(RgbImage image, bool dense) => ScoreCrops(image, Overlapping(image));

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners) => Score(image, null, corners);

    public IReadOnlyList<Picture> Draw(RgbImage image)
    {
        if (generator is null)
            return [];
        using var scope = NewDisposeScope();
        var hallucinated = Hallucinate(image);
        var discrepancy = Regressor.Discrepancy(Layers.Pixels([image], device)[0], hallucinated);
        return
        [
            new Picture("hallucinated", ToImage(hallucinated)),
            new Picture("discrepancy", ToImage(discrepancy * (255 / White))),
        ];
    }

    public IReadOnlyDictionary<string, double> Measure(RgbImage image, RgbImage reference)
    {
        using var scope = NewDisposeScope();
        var (before, after) = (Psnr(image, reference), Psnr(ToImage(Hallucinate(image)), reference));
        var isDamaged = double.IsFinite(before);
        return new Dictionary<string, double>
        {
            ["psnr_distorted"] = before,
            ["psnr_hallucinated"] = isDamaged ? after : double.NaN,
            ["share_closer"] = !isDamaged ? double.NaN : after > before ? 1 : 0,
        };
    }

    public void Dispose()
    {
        trunk.Dispose();
        parameters.Dispose();
    }

    private static double Psnr(RgbImage image, RgbImage reference) => 10 * Math.Log10(
        255 * 255 / image.Pixels.Zip(reference.Pixels, (one, other) => (one - other) * (one - other)).Average());

    /// <param name="pixels">[height, width, 3]</param>
    private static RgbImage ToImage(Tensor pixels) => new(
        (int)pixels.size(1), (int)pixels.size(0),
        (pixels * 255).round_().clamp_(0, 255).to(ScalarType.Byte, CPU).contiguous().bytes.ToArray());

    /// <summary>At the fixed stride of §3.6, and then flush with the far edges.</summary>
    protected Corner[] Overlapping(RgbImage image)
    {
        IEnumerable<int> Offsets(int side) =>
            Enumerable.Range(0, ((side - PatchSize + architecture.Stride - 1) / architecture.Stride) + 1)
                .Select(index => Math.Min(index * architecture.Stride, side - PatchSize));

        return [.. from top in Offsets(image.Height) from left in Offsets(image.Width) select new Corner(left, top)];
    }

    private IEnumerable<Corner[]> Batches(IEnumerable<Corner> corners) =>
        corners.Chunk(Math.Max(1, BatchPixels / (PatchSize * PatchSize)));

    private Tensor Cut(RgbImage image, Corner[] corners) =>
        Layers.Pixels([.. corners.Select(at => image.Crop(at.Left, at.Top, PatchSize, PatchSize))], device);

    protected PatchScores Score(RgbImage image, RgbImage? reference, IReadOnlyList<Corner> corners)
    {
        List<PatchScore> patches = [];
        foreach (var batch in Batches(corners))
        {
            using var scope = NewDisposeScope();
            var distorted = Cut(image, batch);
            var hallucination = generator?.Run(distorted);
            var guide = reference is null ? hallucination?.Pixels : Cut(reference, batch);
            var outputs = regressor.Score(distorted, guide, hallucination?.Deepest).ToFloats();
            patches.AddRange(batch.Zip(outputs, (at, output) => new PatchScore(at, output)));
        }
        return new PatchScores(patches, patches, []);
    }

    /// <summary>Blends the patches that the regressor sees, each weighing less towards its edges.</summary>
    /// <returns>[height, width, 3]</returns>
    private Tensor Hallucinate(RgbImage image)
    {
        var ramp = arange(1, PatchSize + 1, dtype: ScalarType.Float32, device: device);
        ramp = minimum(ramp, ramp.flip(0));
        var tent = ramp.outer(ramp).unsqueeze(2);
        var sum = zeros(image.Height, image.Width, 3, device: device);
        var weight = zeros(image.Height, image.Width, 1, device: device);
        foreach (var batch in Batches(Overlapping(image)))
        {
            using var scope = NewDisposeScope();
            var patches = generator!.Run(Cut(image, batch)).Pixels * tent;
            foreach (var (index, at) in batch.Index())
            {
                sum.narrow(0, at.Top, PatchSize).narrow(1, at.Left, PatchSize).add_(patches[index]);
                weight.narrow(0, at.Top, PatchSize).narrow(1, at.Left, PatchSize).add_(tent);
            }
        }
        return sum.div_(weight);
    }
}

/// <summary>A regressor whose discrepancy map comes from the true reference.</summary>
internal sealed class OracleScorer(ModelFile model, Compute compute)
    : HallucinatedScorer(model, compute), IOracleNetwork
{
    public PatchScores ScoreBeside(RgbImage image, RgbImage reference) => Score(image, reference, Overlapping(image));
}
