using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Photos a second, with decoding and without start-up: biqa, its two peers and its ceiling.</summary>
internal sealed class FolderRates(SpeedOptions options, Tool tool, Photos photos) : IDisposable
{
    private const string Unit = "photos/s";

    private readonly ModelFile model = ModelReader.Read(ModelFile.Builtin);
    private readonly Setting[] settings = Setting.For(options.Threads)[(options.Tiny ? 1 : 0)..];
    private readonly List<Case> cases = [];
    private readonly List<IDisposable> networks = [];
    private readonly Dictionary<Precision, Outcome> outcomes = [];

    private sealed record Case(string Name, string Setting, Func<double> Rate);

    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Report report)
    {
        Report.Section($"A folder of {Photos.Width}×{Photos.Height} JPEGs");
        using var rates = new FolderRates(options, tool, photos);
        rates.Measure(report);
    }

    public void Dispose() => networks.ForEach(network => network.Dispose());

    private static string Name(Precision precision) => precision == Precision.Bf16 ? "bfloat16" : "float32";

    private static Compute On(Precision precision) => Compute.Start(new ComputeOptions("cpu", precision));

    private void Measure(Report report)
    {
        Precision[] precisions =
            Compute.ProcessorHasBfloat16 || options.Bfloat16 ? [Precision.Fp32, Precision.Bf16] : [Precision.Fp32];
        var ours = precisions.Select(precision =>
            (precision, AddBiqa(precision), AddBackbone($"bare backbone, {Name(precision)}", On(precision)))).ToList();
        var asProducts = !PaperPeer.ConvolutionsWork(settings);
        if (asProducts)
            Console.WriteLine("  libtorch's 1×1 convolution crashes here, so the paper's way uses matrix products.");
        var paper = AddPeer("25 crops on libtorch, the paper's way", _ => new PaperPeer(model, asProducts));
        var onnx = AddPeer("25 crops in ONNX Runtime", threads => new OnnxPeer(model, threads));

        var rates = new Dictionary<string, double>();
        var medians = Timing.InTurn(options.Rounds, [.. cases.Select(one => one.Rate)]);
        var results = cases.Zip(medians, (one, rate) => (one.Name, one.Setting, Rate: rate));
        foreach (var group in results.GroupBy(one => one.Name))
        {
            rates[group.Key] = group.Max(one => one.Rate);
            var each = group.Select(one => group.Count() > 1 ? $"{one.Setting}: {one.Rate:0.000}" : one.Setting);
            Report.Figure(group.Key, rates[group.Key], Unit, string.Join("; ", each));
        }
        foreach (var (precision, biqa, ceiling) in ours)
        {
            var name = Name(precision);
            foreach (var (peer, words, target) in new[] { (paper, "the paper's way", 14), (onnx, "ONNX Runtime", 7) })
            {
                var (title, ratio) = ($"{name}, against {words}", rates[biqa] / rates[peer]);
                if (precision == Precision.Bf16)
                    report.AtLeast(title, ratio, "times", target);
                else
                    Report.Figure(title, ratio, "times", $"the target of {target} is for bfloat16");
            }
            report.AtLeast($"{name}, against the bare backbone", 100 * rates[biqa] / rates[ceiling], "%", 80);
            Report.Figure($"{name}, peak memory", outcomes[precision].Megabytes, "MB");
        }
        if (outcomes.TryGetValue(Precision.Bf16, out var rounded))
        {
            var shifts = rounded.Scores.Zip(outcomes[Precision.Fp32].Scores, (a, b) => Math.Abs(a - b));
            report.AtMost("the most that bfloat16 moves a score", shifts.Max(), "points", 1);
        }
    }

    private string AddBiqa(Precision precision)
    {
        var name = $"biqa predict, {Name(precision)}";
        var files = photos.Small(options.Threads * (options.Tiny ? 2 : 16));
        cases.Add(new Case(name, "as shipped", () =>
            (outcomes[precision] = tool.Predict(files, $"{precision}".ToLowerInvariant())).Rate(options.Threads)));
        return name;
    }

    private string AddBackbone(string name, Compute compute)
    {
        var layout = HyperArchitecture.Of(model).Backbone;
        var backbone = new ResNet(layout, model.Tensors, HyperArchitecture.BackbonePrefix, compute);
        var input = RandomTensors.Uniform(0, "photo", [1, Photos.Height, Photos.Width, 3], 2).to(compute.Type);
        networks.AddRange([backbone, input]);
        foreach (var setting in settings)
        {
            double Rate(int count) => setting.Rate(count, _ => backbone.RunStandardised(input).Dispose());

            if (!options.Tiny)
                Rate(setting.Workers);
            cases.Add(new Case(name, $"{setting}", () => Rate(options.Threads * (options.Tiny ? 1 : 5))));
        }
        return name;
    }

    /// <param name="open">Takes the number of threads for each call.</param>
    private string AddPeer(string name, Func<int, CropPeer> open)
    {
        var files = photos.Small(options.Threads);
        var patch = ImageReader.Read(files[0]).Crop(0, 0, CropPeer.Side, CropPeer.Side);
        using var scorer = new Scorer(model, On(Precision.Fp32));
        foreach (var setting in settings)
        {
            var peer = open(setting.Threads);
            networks.Add(peer);
            // One batch warms it up, and shows that it computes what biqa does.
            var expected = scorer.Score(patch).Score;
            var (batch, scores) = (Enumerable.Repeat(patch, setting.Batch).ToArray(), new double[setting.Workers]);
            setting.Rate(scores.Length, index => scores[index] = peer.Score(batch)[0]);
            if (!scores.All(score => Math.Abs(score - expected) < 0.01))
                throw new InvalidOperationException($"{name} scores a patch {scores[0]}, and biqa {expected}.");
            cases.Add(new Case(name, $"{setting}, batches of {setting.Batch}", () =>
                setting.Rate(setting.Workers, index => peer.Score(files[index], setting.Batch))));
        }
        return name;
    }
}
