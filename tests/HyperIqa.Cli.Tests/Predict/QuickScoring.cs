using System.Diagnostics;
using System.Text.Json.Nodes;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>Runs the real process in a folder of its own, with a NIQE, which starts at once. Lower is better.</summary>
public abstract class QuickScoring : IDisposable
{
    internal static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("astronaut.png"));

    protected QuickScoring() => MadeUpNiqe.Write(Folder["niqe.mat"]);

    internal TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>One of six parts of the photo, which barely overlap.</summary>
    internal static RgbImage Part(int number) => Photo.Crop(number % 2 * 220, number / 2 * 155, 288, 192);

    internal static List<JsonNode> Rows(string lines) =>
        [.. lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    internal void Save(string name, RgbImage image) => File.WriteAllBytes(Folder[name], ImageWriter.Png(image));

    /// <summary>Saves 0.png, 1.png and so on.</summary>
    internal void SaveParts(string folder, int count, Func<RgbImage, RgbImage>? change = null)
    {
        for (var number = 0; number < count; number++)
            Save($"{folder}/{number}.png", change?.Invoke(Part(number)) ?? Part(number));
    }

    internal string Text(string name) => File.ReadAllText(Folder[name]);

    internal Outcome Run(string arguments) => Biqa.Run(Command(arguments));

    internal ProcessStartInfo Command(string arguments)
    {
        string[] model = arguments.Contains("--model") ? [] : ["--model", "niqe.mat"];
        var command = Biqa.Command([.. arguments.Split(' '), .. model]);
        command.WorkingDirectory = Folder.Root;
        return command;
    }
}
