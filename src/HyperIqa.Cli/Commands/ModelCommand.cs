using System.CommandLine;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Backbones;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Commands;

internal sealed class ModelCommand : BiqaCommand
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "A model's name or file, a HyperIQA checkpoint, or any weights. By default, the built-in model.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> output =
        new("--output") { Description = "Convert it to a biqa model, written here.", HelpName = "FILE.safetensors" };

    private readonly Option<OutputFormat> format = CommonOptions.Format();

    public ModelCommand()
        : base(
            "model",
            "Describe a model, or convert another project's checkpoint.",
            "biqa model",
            "biqa model runs/livec/model.safetensors --format json",
            "biqa model koniq_pretrained.pkl --output koniq.safetensors")
    {
        Add(file);
        Add(output);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var target = parsed.GetValue(output);
        if (target is not null)
            WeightsFile.RefuseToReplace(target);
        var path = ModelFile.PathOf(parsed.GetValue(file));
        var weights = WeightsFile.Read(path);
        var model = target is null ? ModelReader.TryFrom(weights, path) : ModelReader.From(weights, path);

        var result = DescribeFile(path, weights);
        result["is_model"] = model is not null;
        if (model is not null)
        {
            ModelKinds.Check(model);
            Describe(model.Info, result);
        }
        else if (PretrainedBackbone.All.FirstOrDefault(known => known.Sha256 == (string?)result["sha256"]) is { } known)
        {
            (result["backbone"], result["notice"]) = (known.Name, known.Notice);
        }

        if (target is not null)
        {
            model!.Write(target);
            Messages.Note($"Wrote {target}");
        }
        // A recipe is many lines, which only JSON has room for.
        if (parsed.GetValue(format) is OutputFormat.Table or OutputFormat.Csv)
            result.Remove("recipe");
        Table.Write(Console.Out, parsed.GetValue(format), result);
        return ExitCode.Done;
    }

    private static JsonObject DescribeFile(string path, TensorFile weights)
    {
        using var stream = File.OpenRead(path);
        var types = weights.Tensors.Values.Select(tensor => tensor.Type).Distinct().Order();
        return new JsonObject
        {
            ["path"] = path,
            ["container"] = WeightsFile.FormatOf(path) switch
            {
                WeightsFormat.PyTorchZip => "pytorch-zip",
                WeightsFormat.PyTorchStream => "pytorch-stream",
                WeightsFormat.Matlab => "matlab",
                _ => "safetensors",
            },
            ["bytes"] = stream.Length,
            ["sha256"] = Convert.ToHexStringLower(SHA256.HashData(stream)),
            ["tensors"] = weights.Tensors.Count,
            ["values"] = weights.Tensors.Values.Sum(tensor => (long)tensor.Count),
            ["types"] = string.Join(' ', types),
        };
    }

    private static void Describe(ModelInfo info, JsonObject result)
    {
        var (steps, scale, training) = (info.Preprocessing, info.Scale, info.TrainedOn);
        (string Key, JsonNode? Value)[] facts =
        [
            ("method", info.Method),
            ("sampling", steps.Sampling.ToString().ToLowerInvariant()),
            ("patches", steps.Sampling == Sampling.Crops ? steps.Patches : null),
            ("short_side", steps.ShortSide),
            ("width", steps.Width),
            ("height", steps.Height),
            ("min_side", steps.MinSide),
            ("min", scale.Min),
            ("max", scale.Max),
            ("unbounded", scale.IsUnbounded ? true : null),
            ("higher_is_better", scale.HigherIsBetter),
            ("dataset", training.Dataset),
            ("rows", training.Rows),
            ("images", training.Images),
            ("seed", training.Seed),
            ("notice", training.Notice),
            ("recipe", training.Recipe),
            // A table gives decimals to any number that was read from JSON.
            .. info.Architecture.Select(pair => (pair.Key,
                pair.Value is JsonValue json && json.TryGetValue(out long whole) ? whole : pair.Value?.DeepClone())),
        ];
        foreach (var (key, value) in facts.Where(fact => fact.Value is not null))
            result.TryAdd(key, value);
    }
}
