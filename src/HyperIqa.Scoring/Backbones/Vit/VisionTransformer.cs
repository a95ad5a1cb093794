namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>What an engine supplies to run <see cref="VisionTransformer"/>.</summary>
/// <typeparam name="T">Its tensor, of [images, tokens, channels].</typeparam>
internal interface IVitOperations<T>
{
    T Linear(T x, VitLinear layer);

    /// <summary>Gives each token a mean of 0 and a deviation of 1.</summary>
    T Norm(T x);

    /// <summary>softmax(q kᵀ) v for each head.</summary>
    T Attention(T qkv);

    /// <summary>The tanh form.</summary>
    T Gelu(T x);

    T Add(T left, T right);
}

/// <summary>The blocks of a pre-norm vision transformer (Dosovitskiy and others, 2021, equations 2 and 3).</summary>
internal static class VisionTransformer
{
    /// <param name="x">Each patch's embedding plus its position's.</param>
    /// <returns>The normalised tokens after each block's attention, but for the skipped blocks.</returns>
    public static List<T> Run<T>(IVitOperations<T> operations, VitLayout layout, T x)
    {
        List<T> outputs = [];
        for (var index = 0; index < layout.Blocks; index++)
        {
            var block = layout.Block(index);
            var attended = operations.Attention(operations.Linear(operations.Norm(x), block.Qkv));
            x = operations.Add(x, operations.Linear(attended, block.Projection));
            var normalised = operations.Norm(x);
            if (index >= layout.SkippedBlocks)
                outputs.Add(normalised);
            if (index == layout.Blocks - 1)
                break;
            var hidden = operations.Gelu(operations.Linear(normalised, block.Expansion));
            x = operations.Add(x, operations.Linear(hidden, block.Contraction));
        }
        return outputs;
    }
}
