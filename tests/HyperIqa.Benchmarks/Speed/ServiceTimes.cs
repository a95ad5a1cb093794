using System.Diagnostics;
using System.Globalization;
using HyperIqa.Data.Images;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>What Python and HTTP add to the library's own time. Every case names faults, as they always do.</summary>
internal static class ServiceTimes
{
    private const double MaxAddedMilliseconds = 5;
    private const int Rounds = 15;

    public static void Measure(SpeedOptions options, Photos photos, Report report)
    {
        foreach (var fast in new[] { false, true })
        {
            string[] form = fast ? ["--fast"] : [];
            string[] shared = ["--model", options.Model, "--threads", $"{options.Threads}", .. form];
            var script = Path.Combine(Repository.Root, "tests", "HyperIqa.Benchmarks", "Speed", "time_python.py");
            using var python = new Helper(options.Python!, [script, .. shared]);
            using var service = new Helper(
                options.Python!, ["-m", "biqa", "serve", "--urls", "http://127.0.0.1:0", .. shared]);
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            client.BaseAddress = new Uri(service.Process.StandardError.ReadLine()!.Split(' ')[^1]);
            using var model = QualityModel.Open(
                new() { Path = options.Model, Fast = fast, Explain = true, Threads = options.Threads, Device = "cpu" });

            foreach (var photo in new[] { photos.Small(1)[0], photos.Large(1)[0] })
            {
                var (file, image) = (File.ReadAllBytes(photo), ImageReader.Read(photo));
                var pixels = ImageSource.FromPixels(image.Pixels, image.Width, image.Height);
                File.WriteAllBytes(photo + ".rgb", image.Pixels);
                Report.Section($"One {image.Width}×{image.Height} picture at a time{(fast ? ", with --fast" : "")}");
                Compare(
                    options,
                    report,
                    ("a JPEG, in the library", () => Timing.Seconds(() => model.Score(file))),
                    ("through Python", () => python.Ask($"bytes {photo}")),
                    ("through HTTP", () => Timing.Seconds(() => Post(client, file))));
                Compare(
                    options,
                    report,
                    ("its pixels, in the library", () => Timing.Seconds(() => model.Assess(pixels))),
                    ("through Python, as an array", () => python.Ask($"array {image.Width} {photo}.rgb")));
            }

            Report.Section($"A folder of {Photos.Width}×{Photos.Height} JPEGs{(fast ? ", with --fast" : "")}");
            var tool = new Tool(Path.Combine(Path.GetDirectoryName(options.Python)!, "biqa"), options.Threads);
            var folder = "";
            var command = new FolderRun(
                options, tool, count => folder = photos.Folder("small", photos.Small(4), count), options.Model, fast);
            var rates = Timing.InTurn(options.Rounds, command.Rate, () => python.Ask($"folder {folder}"));
            Report.Figure("biqa predict", rates[0], "photos/s");
            report.AtLeast("assess_many, against it", rates[1] / rates[0], "times", 0.9);
        }
    }

    /// <summary>The first case is the library's. The cases take turns, after a few rounds that warm them up.</summary>
    private static void Compare(SpeedOptions options, Report report, params (string Name, Func<double> Time)[] cases)
    {
        var timers = Array.ConvertAll(cases, each => each.Time);
        Timing.InTurn(options.Tiny ? 1 : 2, timers);
        var seconds = Timing.InTurn(options.Tiny ? 1 : Rounds, timers);
        Report.Figure(cases[0].Name, 1000 * seconds[0], "ms");
        for (var at = 1; at < cases.Length; at++)
            report.AtMost($"added {cases[at].Name}", 1000 * (seconds[at] - seconds[0]), "ms", MaxAddedMilliseconds);
    }

    private static void Post(HttpClient client, byte[] file)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/score") { Content = new ByteArrayContent(file) };
        client.Send(request).EnsureSuccessStatusCode().Dispose();
    }

    /// <summary>A process that runs beside the benchmark.</summary>
    private sealed class Helper(string program, string[] arguments) : IDisposable
    {
        public Process Process { get; } = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

        /// <summary>Sends a line, and reads a number.</summary>
        public double Ask(string line)
        {
            Process.StandardInput.WriteLine(line);
            return double.Parse(
                Process.StandardOutput.ReadLine()
                    ?? throw new InvalidOperationException(Process.StandardError.ReadToEnd()),
                CultureInfo.InvariantCulture);
        }

        public void Dispose()
        {
            Process.Kill(entireProcessTree: true);
            Process.Dispose();
        }
    }
}
