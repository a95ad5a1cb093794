namespace HyperIqa.Core.Weights;

internal static class TensorShapes
{
    /// <summary>The tensors that a network needs, and no others, each checked for its shape.</summary>
    /// <param name="next">What an error tells the user to do.</param>
    public static Dictionary<string, StoredTensor> Require(
        IReadOnlyDictionary<string, StoredTensor> tensors, IReadOnlyDictionary<string, long[]> shapes, string file,
        string next)
    {
        foreach (var (name, shape) in shapes)
        {
            if (!tensors.TryGetValue(name, out var tensor))
                throw new BiqaException($"{file}: the tensor {name} is missing. {next}");
            if (!tensor.Shape.SequenceEqual(shape) || !tensor.Type.IsFloat())
            {
                throw new BiqaException(
                    $"{file}: the tensor {name} is {tensor.Type} [{string.Join(", ", tensor.Shape)}], "
                    + $"but should be floats [{string.Join(", ", shape)}]. {next}");
            }
        }
        return shapes.Keys.ToDictionary(name => name, name => tensors[name]);
    }
}
