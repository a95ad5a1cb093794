using System.Globalization;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Training;

/// <summary>
/// Where a training has got to. Its file also holds the weights and the optimiser's state, in float32.
/// </summary>
/// <param name="Stage">How many stages are done.</param>
/// <param name="Step">How many steps of the next one are done.</param>
internal sealed record Checkpoint(int Stage = 0, int Step = 0, string Log = "")
{
    private const string WeightsPrefix = "weights.", StatePrefix = "optimiser.", ChecksumKey = "checksum";
    private const string Next = "The checkpoint is damaged: delete it to train this run from the start.";

    /// <summary>Replaces <paramref name="parameters"/> and fills <paramref name="state"/>.</summary>
    public static Checkpoint Read(string path, Parameters parameters, Parameters state)
    {
        var file = ReadFile(path);
        int Count(string key) =>
            int.TryParse(file.Metadata.GetValueOrDefault(key), NumberStyles.None, null, out var count)
                ? count
                : throw new BiqaException($"{path}: it does not say its {key}. {Next}");

        var checkpoint = new Checkpoint(Count("stage"), Count("step"), file.Metadata.GetValueOrDefault("log", ""));
        if (file.Metadata.TryGetValue(ChecksumKey, out var recorded) && recorded != checkpoint.ChecksumOf(file.Tensors))
            throw new BiqaException($"{path}: its contents do not match its checksum. {Next}");
        var shapes = parameters.Names.ToDictionary(name => WeightsPrefix + name, name => parameters[name].shape);
        parameters.Load(Under(WeightsPrefix, TensorShapes.Require(file.Tensors, shapes, path, Next)));
        state.Load(Under(StatePrefix, file.Tensors));
        return checkpoint;
    }

    public void Write(string path, Parameters parameters, Parameters state)
    {
        var tensors = parameters.Names.Select(name => (WeightsPrefix + name, parameters[name].Store()))
            .Concat(state.Names.Select(name => (StatePrefix + name, state[name].Store())))
            .ToDictionary();
        var metadata = new Dictionary<string, string>
        {
            ["stage"] = Stage.ToString(CultureInfo.InvariantCulture),
            ["step"] = Step.ToString(CultureInfo.InvariantCulture),
            ["log"] = Log,
            [ChecksumKey] = ChecksumOf(tensors),
        };
        Safetensors.Write(path, new TensorFile(tensors, metadata));
    }

    private static TensorFile ReadFile(string path)
    {
        try
        {
            return Safetensors.Read(path);
        }
        catch (BiqaException error) when (error.InnerException is not null)
        {
            throw new BiqaException($"{path}: it is cut short, or its header cannot be read. {Next}", error);
        }
    }

    private string ChecksumOf(IReadOnlyDictionary<string, StoredTensor> tensors) =>
        Checksum.Of(FormattableString.Invariant($"{Stage} {Step} {Log}"), tensors);

    private static Dictionary<string, StoredTensor> Under(
        string prefix, IReadOnlyDictionary<string, StoredTensor> tensors) => tensors
        .Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal))
        .ToDictionary(pair => pair.Key[prefix.Length..], pair => pair.Value);
}
