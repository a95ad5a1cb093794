using System.Text.Json;
using System.Text.Json.Serialization;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>A model: one safetensors file, with <see cref="ModelInfo"/> as JSON in its metadata.</summary>
/// <param name="Name">What errors call it.</param>
internal sealed record ModelFile(string Name, ModelInfo Info, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    public const string NameInRun = "model.safetensors";

    /// <summary>
    /// Format 2 adds int8 backbones and faults. Format 3 adds kernel, NIQE and BRISQUE, and must have a checksum.
    /// Format 4 adds a kernel model's second view, and a ceiling as its penalty.
    /// </summary>
    public const string FirstFormat = "1", SecondFormat = "2", ThirdFormat = "3", LatestFormat = "4";

    public const string VersionKey = "biqa_format";
    public const string InfoKey = "biqa_model";
    public const string ChecksumKey = "biqa_checksum";
    public const string Damaged = "The model is damaged: copy it or train it again.";

    /// <summary>The earliest that can hold this model, so that older releases open what they can run.</summary>
    public string Format =>
        Info.Architecture.Any(each => each.Key is "tile_side" or "fast_tile_side")
        || Tensors.GetValueOrDefault("faults.ramp")?.Shape is [3] ? LatestFormat
        : Info.Method is "kernel" or "niqe" or "brisque" ? ThirdFormat
        : Info.Architecture.ContainsKey("int8") || Info.Architecture.ContainsKey("fault_exemplars") ? SecondFormat
        : FirstFormat;

    /// <param name="path">A file, a run's folder, a shipped model's name, niqe, or null for the built-in model.</param>
    public static string PathOf(string? path) =>
        path is null ? ShippedModels.PathOf(ShippedModels.Builtin)
        : ShippedModels.IsMeant(path) ? ShippedModels.PathOf(path)
        : path == NiqeDownload.ModelName && !Exists(path) ? NiqeDownload.Fetch()
        : path == "brisque" && !Exists(path) ? throw new BiqaException(
            "brisque: BRISQUE learns from ratings. Make a model with biqa train --recipe brisque/quick, and name that.")
        : FileOrRun(path);

    /// <summary>Whether there is a file, or a run that has ended, at this path.</summary>
    public static bool Exists(string path) => File.Exists(path) || File.Exists(Path.Combine(path, NameInRun));

    /// <summary>Null for weights that biqa did not save as a model. A damaged model throws.</summary>
    public static ModelFile? TryFrom(TensorFile file, string name)
    {
        if (!file.Metadata.TryGetValue(VersionKey, out var version))
            return null;
        if (version is not (FirstFormat or SecondFormat or ThirdFormat or LatestFormat))
        {
            throw new BiqaException(
                $"{name}: has format \"{version}\", and this biqa reads up to {LatestFormat}. Upgrade biqa.");
        }
        var description = file.Metadata.GetValueOrDefault(InfoKey, "");
        var recorded = file.Metadata.GetValueOrDefault(ChecksumKey) ?? ShippedModels.ChecksumOf(name);
        var needsChecksum = recorded is not null || version is ThirdFormat or LatestFormat;
        if (needsChecksum && recorded != Checksum.Of(description, file.Tensors))
            throw new BiqaException($"{name}: its contents do not match its checksum. {Damaged}");
        try
        {
            var info = JsonSerializer.Deserialize(description, ModelJson.Default.ModelInfo);
            return info is not null && IsSound(info.Preprocessing) && IsSound(info.Scale)
                ? new ModelFile(name, info, file.Tensors)
                : throw new BiqaException($"{name}: its preprocessing or its scale is out of range. {Damaged}");
        }
        // A key that is repeated deep in the architecture is an ArgumentException.
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            var place = (error as JsonException)?.Path ?? "$";
            throw new BiqaException($"{name}: its metadata cannot be read at {place}. {Damaged}", error);
        }
    }

    /// <summary>Gives the tensors of these names, and throws unless each has its shape.</summary>
    public Dictionary<string, StoredTensor> TensorsOf(IReadOnlyDictionary<string, long[]> shapes) =>
        TensorShapes.Require(Tensors, shapes, Name, Damaged);

    /// <returns>The name of a tensor that holds an infinity or a NaN, or null.</returns>
    public string? FirstNotFinite() => Tensors
        .FirstOrDefault(pair => pair.Value.Type.IsFloat() && !Array.TrueForAll(pair.Value.ToFloats(), float.IsFinite))
        .Key;

    public void Write(string path)
    {
        var description = JsonSerializer.Serialize(Info, ModelJson.Default.ModelInfo);
        var metadata = new Dictionary<string, string>
        {
            [VersionKey] = Format,
            [InfoKey] = description,

            // Earlier releases pass over this key, so it needs no later format.
            [ChecksumKey] = Checksum.Of(description, Tensors),
        };
        Safetensors.Write(path, new TensorFile(Tensors, metadata));
    }

    private static string FileOrRun(string path) => !Directory.Exists(path) ? path
        : File.Exists(Path.Combine(path, NameInRun)) ? Path.Combine(path, NameInRun)
        : throw new BiqaException(
            $"{path}: this folder has no {NameInRun}. Name a model's file, or a run that has ended. "
            + "biqa train --resume ends one that was stopped, and an evaluation has a run for each split.")
        {
            Kind = ErrorKind.InvalidModel,
        };

    private static bool IsSound(Preprocessing steps) =>
        Enum.IsDefined(steps.Sampling)
        && new[] { steps.ShortSide, steps.Width, steps.Height }.All(
            side => side is null or (> 0 and <= Preprocessing.MaxSide))
        && steps.Width.HasValue == steps.Height.HasValue
        && steps is { MinSide: > 0 and <= 1024, Patches: > 0 and <= Preprocessing.MaxPatches };

    private static bool IsSound(ScoreScale scale) =>
        scale.Min < scale.Max && new[] { scale.Min, scale.Max, scale.Offset, scale.Factor }.All(double.IsFinite);
}

internal sealed class LowerCaseNames<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowDuplicateProperties = false,
    Converters = [typeof(LowerCaseNames<Sampling>)])]
[JsonSerializable(typeof(ModelInfo))]
internal sealed partial class ModelJson : JsonSerializerContext;
