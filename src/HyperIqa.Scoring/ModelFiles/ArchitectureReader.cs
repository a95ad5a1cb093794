using System.Text.Json.Nodes;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>Reads <see cref="ModelInfo.Architecture"/>, with errors that name the model and the key.</summary>
internal sealed class ArchitectureReader(ModelFile model)
{
    public T Value<T>(string key) =>
        model.Info.Architecture[key] is JsonValue json && json.TryGetValue(out T? value) ? value : throw Unknown(key);

    public T Choice<T>(string key)
        where T : struct, Enum =>
        Enum.GetNames<T>().Contains(Value<string>(key), StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(Value<string>(key), ignoreCase: true)
            : throw Unknown(key);

    public BiqaException Unknown(string key) =>
        new($"{model.Name}: the \"{key}\" of its architecture is missing or unknown. Upgrade biqa, or copy it again.");
}
