namespace HyperIqa.Scoring.ModelFiles;

internal static class TensorShapes
{
    /// <summary>The tensors that a network needs, and no others, each checked for its shape.</summary>
    /// <param name="next">What an error tells the user to do.</param>
    /// <param name="integerType">The type of each tensor that does not hold floats.</param>
    public static Dictionary<string, StoredTensor> Require(
        IReadOnlyDictionary<string, StoredTensor> tensors, IReadOnlyDictionary<string, long[]> shapes, string file,
        string next,
        Func<string, ElementType?>? integerType = null)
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
