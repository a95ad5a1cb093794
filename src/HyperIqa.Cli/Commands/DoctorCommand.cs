using System.CommandLine;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Cli.Commands;

internal sealed class DoctorCommand : BiqaCommand
{
    private const string NoBackend = "none";

    private readonly Option<string> model = new("--model")
    {
        Description = "The model to try, in place of the built-in one.",
        HelpName = "FILE",
    };

    private readonly ComputeOptionSet computing = new();
    private readonly Option<OutputFormat> format = CommonOptions.Format();

    public DoctorCommand()
        : base(
            "doctor",
            "Check that this installation can score and train, and say how to mend it.",
            "biqa doctor",
            "biqa doctor --device cuda",
            "biqa doctor --format json")
    {
        Add(model);
        computing.AddTo(this);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var findings = new Findings();
        findings.Facts["version"] = GetType().Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;
        findings.Facts["platform"] = $"{RuntimeInformation.OSDescription}, {RuntimeInformation.RuntimeIdentifier}, "
            + RuntimeInformation.FrameworkDescription;

        CudaDevices.Warn = findings.Warnings.Add;
        var options = computing.Read(parsed);
        var backend = findings.Try("backend", () => LoadBackend(findings));
        var canCompute = backend == NoBackend
            || (backend is not null && findings.Try("device", () => TryDevice(options, findings)) is not null);
        var runtime = findings.Try("onnx_runtime", OnnxSession.Start);
        if (runtime is not null)
            findings.Facts["onnx_runtime"] = runtime;
        var image = findings.Try("decoder", () => Decode(findings));
        var file = findings.Try("model", () => Open(parsed.GetValue(model), findings));
        if (canCompute && runtime is not null && image is not null && file is not null)
            findings.Try("scoring", () => Score(file, options, image, findings));
        findings.Try("cache", () => InspectCache(findings));

        findings.Write(parsed.GetValue(format));
        return findings.Errors.Count == 0 ? ExitCode.Done : ExitCode.BadInput;
    }

    private static string LoadBackend(Findings findings)
    {
        if (Libtorch.Folder is null)
        {
            findings.Facts["backend"] = NoBackend;
            findings.Facts["libtorch"] = "none: this install scores on the CPU, and does not train";
            return NoBackend;
        }

        var path = Libtorch.Load();
        var backend = Libtorch.HasCuda ? "cuda" : "cpu";
        findings.Facts["backend"] = backend;
        findings.Facts["libtorch"] = path;
        if (CudaDriver.CudaVersion is { } version)
            findings.Facts["driver"] = $"NVIDIA, for CUDA up to {version}";
        return backend;
    }

    private static Compute TryDevice(ComputeOptions options, Findings findings)
    {
        var compute = Compute.Start(options);
        compute.TryConvolution();
        var expectsGpu = Libtorch.HasCuda || CudaDriver.CudaVersion is not null;
        if (expectsGpu && !TorchSharp.torch.cuda.is_available() && findings.Warnings.Count == 0)
            findings.Warnings.Add($"no GPU is used: {CudaDevices.WhyNone()}");
        if (compute.IsCuda && CudaDriver.ComputeCapability(compute.Device.index) is { } capability)
            findings.Facts["gpu"] = $"compute capability {capability}";
        findings.Facts["device"] = compute.Device.ToString();
        findings.Facts["precision"] = compute.Precision.ToString().ToLowerInvariant();
        findings.Facts["threads"] = compute.Threads;
        if (compute is { IsCpu: true, Precision: Precision.Bf16 } && !Compute.ProcessorHasBfloat16)
            findings.Warnings.Add("this processor only emulates bf16, which is slow. Leave --precision out.");
        return compute;
    }

    private static RgbImage Decode(Findings findings)
    {
        const int side = 256;

        // NIQE refuses an image with no detail.
        var noise = new byte[side * side * 3];
        new Random(0).NextBytes(noise);
        var image = ImageReader.Read(ImageWriter.Png(new RgbImage(side, side, noise)), "a test image");
        findings.Facts["decoder"] = ImageMagick.MagickNET.Version;
        return image;
    }

    private static ModelFile Open(string? name, Findings findings)
    {
        var file = ModelReader.Read(name);
        findings.Facts["model"] = file.Name;
        return file;
    }

    private static ImageScore Score(ModelFile file, ComputeOptions options, RgbImage image, Findings findings)
    {
        using var scorer = new QualityModel(file, options, new() { NativeSize = true }, new ProcessPlan(Images: 1));
        findings.Facts.TryAdd("device", scorer.Device);
        findings.Facts.TryAdd("precision", scorer.Precision);
        findings.Facts.TryAdd("threads", options.ThreadCount);
        findings.Warnings.AddRange(scorer.Warnings);
        var clock = Stopwatch.StartNew();
        var score = scorer.Assess(ImageSource.FromPixels(image.Pixels, image.Width, image.Height)).Details;
        findings.Facts["scoring"] =
            $"works: a test image took {clock.ElapsedMilliseconds} ms on {scorer.Device} in {scorer.Precision}";
        return score;
    }

    /// <summary>Only training and NIQE need the cache, so what is wrong with it is a warning.</summary>
    private static DownloadCache InspectCache(Findings findings)
    {
        var (folder, store) = (CacheFolder.Path, DownloadCache.FromEnvironment());
        var writable = CanWrite(folder);
        (findings.Facts["cache"], findings.Facts["cache_writable"]) = (folder, writable);
        if (!writable)
            findings.Warnings.Add($"{folder} cannot be written to. To train, set BIQA_CACHE to a folder that can.");

        var files = PretrainedBackbone.All.Where(backbone => File.Exists(store.PathOf(backbone))).ToLookup(store.Holds);
        var names = files[true].Select(backbone => backbone.Name);
        findings.Facts["backbones"] = string.Join(' ', names.DefaultIfEmpty("none"));
        findings.Warnings.AddRange(files[false].Select(
            backbone => $"{store.PathOf(backbone)} is damaged. Delete it, and training will download it again."));
        return store;
    }

    /// <summary>Tries the folder, or the one that it would be made in, and leaves nothing behind.</summary>
    private static bool CanWrite(string folder)
    {
        while (!Path.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
            folder = parent;
        try
        {
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private sealed class Findings
    {
        public JsonObject Facts { get; } = [];

        public List<string> Warnings { get; } = [];

        public List<string> Errors { get; } = [];

        /// <summary>Null if the check fails. One failure never keeps the other checks from running.</summary>
        public T? Try<T>(string key, Func<T> check)
            where T : class
        {
            try
            {
                return check();
            }
            catch (Exception error)
            {
                var cause = error.GetBaseException().Message.Split('\n')[0].TrimEnd('.', ' ', ':');
                Facts[key] = "failed";
                Errors.Add(error is BiqaException or IOException or UnauthorizedAccessException
                    ? error.Message
                    : GpuErrors.Explain(error) ?? $"the {key} check failed: {cause}. Install biqa again.");
                return null;
            }
        }

        public void Write(OutputFormat format)
        {
            Facts["ok"] = Errors.Count == 0;
            Facts["errors"] = new JsonArray([.. Errors.Select(text => JsonValue.Create(text))]);
            Facts["warnings"] = new JsonArray([.. Warnings.Select(text => JsonValue.Create(text))]);
            Table.Write(Console.Out, format, Facts);
            Warnings.ForEach(Messages.Warning);
            Errors.ForEach(Messages.Error);
        }
    }
}
