using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Regression;

/// <summary>
/// The tensors of a regression with a radial basis function (RBF) kernel. With p = ((x − Mean) Gain) Axes, it gives
/// Σ exp(−|p − Centres[i]|²) Weights[i] + Bias.
/// </summary>
internal sealed record RbfLayout(string Prefix)
{
    /// <summary>[features]</summary>
    public string Mean => Prefix + "mean";

    /// <summary>[features]</summary>
    public string Gain => Prefix + "gain";

    /// <summary>int8 [features, axes]</summary>
    public string Axes => Prefix + "axes";

    /// <summary>[axes, centres]</summary>
    public string Centres => Prefix + "centres";

    /// <summary>[centres, outputs]</summary>
    public string Weights => Prefix + "weights";

    /// <summary>[outputs]</summary>
    public string Bias => Prefix + "bias";

    /// <summary>Its tensors alone, each checked for its shape and type.</summary>
    public Dictionary<string, StoredTensor> Require(ModelFile model, int features, int outputs)
    {
        var (axes, centres) = model.Tensors.GetValueOrDefault(Centres)?.Shape is [> 0 and var a, > 0 and var c]
            ? (a, c)
            : (1, 1);
        var shapes = new Dictionary<string, long[]>
        {
            [Centres] = [axes, centres],
            [Mean] = [features],
            [Gain] = [features],
            [Axes] = [features, axes],
            [Weights] = [centres, outputs],
            [Bias] = [outputs],
        };
        return TensorShapes.Require(
            model.Tensors, shapes, model.Name, ModelFile.Damaged, name => name == Axes ? ElementType.I8 : null);
    }
}
