using System.Text.RegularExpressions;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>
/// Another project's layout of the paper's network. Such a file holds tensors alone, so the preprocessing and the scale
/// are those of the KonIQ-10k checkpoint that the project publishes.
/// </summary>
/// <param name="IdentifyingTensor">A tensor whose name tells this layout from others.</param>
/// <param name="NameOf">The layout's name for one of our tensors.</param>
internal sealed partial record PublishedCheckpoint(
    string Source, string IdentifyingTensor, Func<string, string> NameOf, Preprocessing Preprocessing, double Max,
    string Terms)
{
    private static readonly HyperArchitecture Architecture = new(ResNetLayout.ResNet50);

    private static readonly PublishedCheckpoint[] All =
    [
        // Their code passes (512, 384) to a resize that takes the height first, and their checkpoint expects that.
        new("SSL92/hyperIQA", "res.lda4_fc.weight", name => name,
            new Preprocessing(Sampling.Crops, Width: 384, Height: 512), Max: 100, "Its code is under the MIT licence."),
        new("pyiqa", "lda_modules.3.2.weight", PyiqaName,
            new Preprocessing(Sampling.Grid, MinSide: 225), Max: 1, "Its weights are for non-commercial use."),
    ];

    /// <summary>Null unless the file is in one of the layouts.</summary>
    public static ModelFile? Import(TensorFile file, string name)
    {
        // Our own checkpoints share the authors' names, and must never take on the authors' preprocessing.
        if (file.Metadata.Keys.Any(key => key != "format"))
            return null;
        return All
            .Select(layout =>
                file.Network(layout.IdentifyingTensor, name) is { } found ? layout.Convert(found, name) : null)
            .FirstOrDefault(model => model is not null);
    }

    private ModelFile Convert(TensorFile network, string name)
    {
        var next = $"Only the unchanged ResNet-50 network of {Source} can be imported.";
        var shapes = Architecture.Shapes();
        var theirs = TensorShapes.Require(
            network.Tensors, shapes.ToDictionary(pair => NameOf(pair.Key), pair => pair.Value), name, next);
        if (network.Tensors.Keys.FirstOrDefault(key => !theirs.ContainsKey(key) && !Unused().IsMatch(key)) is { } extra)
            throw new BiqaException($"{name}: the tensor {extra} is no part of HyperIQA. {next}");

        var info = new ModelInfo(
            HyperArchitecture.Method,
            Architecture.ToJson(),
            Preprocessing,
            new ScoreScale(0, Max, HigherIsBetter: true),
            new Provenance("koniq", Rows: "unknown", Notice: $"Imported from the layout of {Source}. {Terms}"));
        return new ModelFile(name, info, shapes.Keys.ToDictionary(key => key, key => theirs[NameOf(key)]));
    }

    private static string PyiqaName(string name) => name.Split('.') switch
    {
        ["res", "lda4_fc", var part] => $"lda_modules.3.2.{part}",
        ["res", ['l', 'd', 'a', var n, ..], "0", var part] => $"lda_modules.{n - '1'}.0.{part}",
        ["res", ['l', 'd', 'a', var n, ..], var part] => $"lda_modules.{n - '1'}.3.{part}",
        ["res", .. var rest] => $"base_model.{string.Join('.', rest)}",
        ["fc5w_fc", var part] => $"fc_w_modules.4.2.{part}",
        [['f', 'c', var n, 'w', ..], var part] => $"fc_w_modules.{n - '1'}.{part}",
        [['f', 'c', var n, 'b', ..], var part] => $"fc_b_modules.{n - '1'}.2.{part}",
        _ => name,
    };

    /// <summary>Batch norm's counters, and ImageNet's classifier.</summary>
    [GeneratedRegex(@"\.num_batches_tracked$|^(res|base_model)\.fc\.")]
    private static partial Regex Unused();
}
