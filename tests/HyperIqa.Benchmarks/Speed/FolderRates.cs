using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Photos a second, with decoding and without start-up: biqa in both forms, and its two peers.</summary>
internal sealed class FolderRates(SpeedOptions options, Tool tool, Photos photos) : IDisposable
{
    private const string Unit = "photos/s";

    private readonly ModelFile model = CropPeer.Model.Value;
    private readonly Setting[] settings = Setting.For(options.Threads)[(options.Tiny ? 1 : 0)..];
    private readonly List<Case> cases = [];
    private readonly List<IDisposable> networks = [];

    private sealed record Case(string Name, string Setting, Func<double> Rate);

    public static void Measure(SpeedOptions options, Tool tool, Photos photos, Report report)
    {
        Report.Section($"A folder of {Photos.Width}×{Photos.Height} JPEGs");
        using var rates = new FolderRates(options, tool, photos);
        rates.Measure(report);
    }

    public void Dispose() => networks.ForEach(network => network.Dispose());

    private void Measure(Report report)
    {
        string FolderOf(int count) => photos.Folder("small", photos.Small(options.Tiny ? 2 : 16), count);
        var run = new FolderRun(options, tool, FolderOf, options.Model);
        var biqa = AddBiqa("biqa predict", run);
        var fast = AddBiqa("biqa predict --fast", new FolderRun(options, tool, FolderOf, options.Model, "--fast"));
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
        var (target, fastTarget) = SpeedBenchmark.HasVnni ? (26, 60) : (12, 28);
        report.AtLeast("against the paper's way", rates[biqa] / rates[paper], "times", target);
        report.AtLeast("with --fast, against the paper's way", rates[fast] / rates[paper], "times", fastTarget);
        Report.Figure("against those crops in ONNX Runtime", rates[biqa] / rates[onnx], "times");
        Report.Figure("peak memory", run.Megabytes, "MB");
        FolderRun.AgainstPrevious(options, tool, FolderOf, report, least: 1.15);
        FolderRun.AgainstPrevious(options, tool, FolderOf, report, least: 1, "--fast");
    }

    private string AddBiqa(string name, FolderRun run)
    {
        cases.Add(new Case(name, "as shipped", run.Rate));
        return name;
    }

    /// <param name="open">Takes the number of threads for each call.</param>
    private string AddPeer(string name, Func<int, CropPeer> open)
    {
        var files = photos.Small(options.Threads);
        var patch = ImageReader.Read(files[0]).Crop(0, 0, CropPeer.Side, CropPeer.Side);
        using var scorer = new Scorer(model, TinyModel.Cpu);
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
