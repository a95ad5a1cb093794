namespace HyperIqa.Scoring.ModelFiles;

/// <summary>Lists the tensors that a network needs, and checks a file against that list.</summary>
internal static class TensorShapes
{
    /// <summary>Adds a layer's weight, and a bias for each of its outputs.</summary>
    public static void AddLayer(this Dictionary<string, long[]> shapes, string name, params long[] weight) =>
        (shapes[$"{name}.weight"], shapes[$"{name}.bias"]) = (weight, [weight[0]]);

    /// <summary>Adds a fixed mean and gain for each channel.</summary>
    public static void AddStandardisation(this Dictionary<string, long[]> shapes, string name, long channels) =>
        shapes[$"standard.{name}.mean"] = shapes[$"standard.{name}.gain"] = [channels];

    /// <summary>The tensors that a network needs, and no others, each checked for its shape.</summary>
    /// <param name="next">What an error tells the user to do.</param>
    /// <param name="integerType">The type of each tensor that does not hold floats.</param>
    public static Dictionary<string, StoredTensor> Require(
        IReadOnlyDictionary<string, StoredTensor> tensors, IReadOnlyDictionary<string, long[]> shapes, string file,
        string next, Func<string, ElementType?>? integerType = null)
    {
        foreach (var (name, shape) in shapes)
        {
            if (!tensors.TryGetValue(name, out var tensor))
                throw new BiqaException($"{file}: the tensor {name} is missing. {next}");
            var type = integerType?.Invoke(name);
            if (!tensor.Shape.SequenceEqual(shape) || (type is null ? !tensor.Type.IsFloat() : tensor.Type != type))
            {
                throw new BiqaException(
                    $"{file}: the tensor {name} is {tensor.Type} [{string.Join(", ", tensor.Shape)}], "
                    + $"but should be {type?.ToString() ?? "floats"} [{string.Join(", ", shape)}]. {next}");
            }
        }
        return shapes.Keys.ToDictionary(name => name, name => tensors[name]);
    }
}
