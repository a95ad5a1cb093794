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
                var ofFile = Milliseconds(
                    options,
                    () => Timing.Seconds(() => model.Score(file)),
                    () => python.Ask($"bytes {photo}"),
                    () => Timing.Seconds(() => Post(client, file)));
                Report.Figure("a JPEG's bytes, in the library", ofFile[0], "ms");
                report.AtMost("added by Python", ofFile[1] - ofFile[0], "ms", MaxAddedMilliseconds);
                report.AtMost("added by HTTP", ofFile[2] - ofFile[0], "ms", MaxAddedMilliseconds);

                // An array has no target, since one copy of 12 megapixels already takes longer than that.
                var ofPixels = Milliseconds(
                    options,
                    () => Timing.Seconds(() => model.Assess(pixels)),
                    () => python.Ask($"array {image.Width} {photo}.rgb"));
                Report.Figure("its pixels, in the library", ofPixels[0], "ms");
                Report.Figure("added by Python, for an array", ofPixels[1] - ofPixels[0], "ms");
            }

            Report.Section($"A folder of {Photos.Width}×{Photos.Height} JPEGs{(fast ? ", with --fast" : "")}");
            var tool = new Tool(Path.Combine(Path.GetDirectoryName(options.Python)!, "biqa"), options.Threads);
            var folder = "";
            var command = new FolderRun(
                options, tool, count => folder = photos.Folder("small", photos.Small(4), count), options.Model, form);
            var rates = Timing.InTurn(options.Rounds, command.Rate, () => python.Ask($"folder {folder}"));
            Report.Figure("biqa predict", rates[0], "photos/s");
            report.AtLeast("assess_many, against it", rates[1] / rates[0], "times", 0.9);
        }
    }

    /// <summary>Gives each case's median. The cases take turns, after two rounds that warm them up.</summary>
    private static double[] Milliseconds(SpeedOptions options, params Func<double>[] cases)
    {
        Timing.InTurn(rounds: 2, cases);
        return Array.ConvertAll(Timing.InTurn(options.Tiny ? 1 : Rounds, cases), seconds => 1000 * seconds);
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
