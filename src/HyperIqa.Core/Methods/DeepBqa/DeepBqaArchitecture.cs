using System.Globalization;
using System.Text.Json.Nodes;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>The sizes of a DeepBQA network, and the names of its tensors.</summary>
/// <param name="Widths">The channels of each subnetwork's eight hidden layers (§3).</param>
/// <param name="Reliability">Whether the reliability map weighs the errors (Table 4).</param>
/// <param name="ReliabilityUnit">How many grey levels of 255 count as 1 in equation 1.</param>
/// <param name="HasSensitivity">Whether it has the second subnetwork and the regressor, which scores train.</param>
internal sealed record DeepBqaArchitecture(int[] Widths, bool Reliability, double ReliabilityUnit, bool HasSensitivity)
{
    public const string Error = "error", Sensitivity = "sensitivity", Regressor = "regressor", Pooled = "pooled";
    public const int HiddenLayers = 8, MaxWidth = 512, RegressorWidth = 4;
    public const double MinUnit = 0.01, MaxUnit = 255;

    /// <summary>The least side of an image, and the side of the patches of a quality map.</summary>
    public const int PatchSize = 64;

    public static DeepBqaArchitecture Of(ModelFile model)
    {
        var reader = new ArchitectureReader(model);
        return new DeepBqaArchitecture(
            ParseWidths(reader.Value<string>("widths")) ?? throw reader.Unknown("widths"),
            reader.Value<bool>("reliability"),
            reader.Value<double>("reliability_unit") is >= MinUnit and <= MaxUnit and var unit
                ? unit
                : throw reader.Unknown("reliability_unit"),
            reader.Value<bool>("sensitivity"));
    }

    /// <returns>Null unless the text lists a width in range for each hidden layer.</returns>
    public static int[]? ParseWidths(string text)
    {
        var widths = Array.ConvertAll(
            text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries),
            word => int.TryParse(word, NumberStyles.None, null, out var width) ? width : 0);
        return widths.Length == HiddenLayers && widths.All(width => width is > 0 and <= MaxWidth) ? widths : null;
    }

    /// <param name="layer">From 1. The one after the hidden layers gives the map.</param>
    public static string Convolution(string subnetwork, int layer) => $"{subnetwork}.conv{layer}";

    public JsonObject ToJson() => new()
    {
        ["widths"] = string.Join(", ", Widths),
        ["reliability"] = Reliability,
        ["reliability_unit"] = ReliabilityUnit,
        ["sensitivity"] = HasSensitivity,
    };

    public Dictionary<string, long[]> Shapes()
    {
        var shapes = new Dictionary<string, long[]>();
        int[] channels = [1, .. Widths, 1];
        string[] subnetworks = HasSensitivity ? [Error, Sensitivity] : [Error];
        foreach (var name in subnetworks)
        {
            for (var layer = 1; layer < channels.Length; layer++)
                shapes.AddLayer(Convolution(name, layer), channels[layer], channels[layer - 1], 3, 3);
        }
        if (!HasSensitivity)
            return shapes;
        shapes.AddStandardisation(Pooled, 1);
        shapes.AddLayer($"{Regressor}.fc1", RegressorWidth, 1);
        shapes.AddLayer($"{Regressor}.fc2", 1, RegressorWidth);
        return shapes;
    }
}
