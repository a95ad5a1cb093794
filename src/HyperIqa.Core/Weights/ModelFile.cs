using System.Text.Json;
using System.Text.Json.Serialization;

namespace HyperIqa.Core.Weights;

/// <summary>A model: one safetensors file, with <see cref="ModelInfo"/> as JSON in its metadata.</summary>
/// <param name="Name">What errors call it.</param>
internal sealed record ModelFile(string Name, ModelInfo Info, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    public const string Builtin = "builtin";
    public const string FormatVersion = "1";
    public const string VersionKey = "biqa_format";
    public const string InfoKey = "biqa_model";
    public const string Damaged = "The model is damaged: copy it or train it again.";

    public static string BuiltinPath => Path.Combine(AppContext.BaseDirectory, "models", "builtin.safetensors");

    /// <param name="path">A file, or <see cref="Builtin"/>.</param>
    public static ModelFile Read(string path) => From(WeightsFile.Read(PathOf(path)), PathOf(path));

    /// <inheritdoc cref="Read"/>
    public static string PathOf(string path) => path != Builtin ? path
        : File.Exists(BuiltinPath) ? BuiltinPath
        : throw new BiqaException($"{BuiltinPath}: the built-in model is missing. Install biqa again.");

    public static ModelFile From(TensorFile file, string name) => TryFrom(file, name) ?? throw new BiqaException(
        $"{name}: these weights are not a model. Give the model.safetensors of a run, "
        + "or the HyperIQA checkpoint of its authors or of pyiqa.");

    /// <summary>Null for weights that are no model, such as a backbone's. A damaged model still throws.</summary>
    public static ModelFile? TryFrom(TensorFile file, string name)
    {
        if (!file.Metadata.TryGetValue(VersionKey, out var version))
            return PublishedCheckpoint.Import(file, name);
        if (version != FormatVersion)
            throw new BiqaException(
                $"{name}: has format \"{version}\", and this biqa reads {FormatVersion}. Upgrade biqa.");
        try
        {
            var info = JsonSerializer.Deserialize(
                file.Metadata.GetValueOrDefault(InfoKey, ""), ModelJson.Default.ModelInfo);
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

    public void Write(string path) => Safetensors.Write(path, new TensorFile(Tensors, new Dictionary<string, string>
    {
        [VersionKey] = FormatVersion,
        [InfoKey] = JsonSerializer.Serialize(Info, ModelJson.Default.ModelInfo),
    }));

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
