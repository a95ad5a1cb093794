namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>What an engine supplies to run <see cref="ResidualNetwork"/>.</summary>
/// <typeparam name="T">Its batch of feature maps.</typeparam>
internal interface IResNetOperations<T>
{
    /// <summary>A convolution and its batch norm.</summary>
    T Convolve(T x, ConvUnit unit);

    T Relu(T x);

    /// <summary>A ReLU and a 3×3 max pool at a stride of 2. They commute, so either may come first.</summary>
    T ReluAndPool(T x);

    T AddAndRelu(T branch, T shortcut, ResidualBlock block);

    /// <summary>Runs the stem or one block. An engine may then free the input, and all that lay between.</summary>
    T Step(T input, Func<T> run) => run();
}

/// <summary>The forward pass of a ResNet (He and others, 2016, equations 1 and 2).</summary>
internal static class ResidualNetwork
{
    /// <returns>Each layer's output. It is valid until the next is asked for, so that few are in memory.</returns>
    public static IEnumerable<T> Run<T>(IResNetOperations<T> operations, ResNetLayout layout, T input)
    {
        var x = operations.Step(input, () => operations.ReluAndPool(operations.Convolve(input, layout.Stem)));
        foreach (var layer in layout.Layers)
        {
            foreach (var block in layer)
                x = operations.Step(x, () => Block(operations, block, x));
            yield return x;
        }
    }

    private static T Block<T>(IResNetOperations<T> operations, ResidualBlock block, T input)
    {
        var hidden = block.Units.SkipLast(1)
            .Aggregate(input, (x, unit) => operations.Relu(operations.Convolve(x, unit)));
        var shortcut = block.Shortcut is null ? input : operations.Convolve(input, block.Shortcut);
        return operations.AddAndRelu(operations.Convolve(hidden, block.Units[^1]), shortcut, block);
    }
}
