using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Runtime;

/// <summary>
/// A network's float32 tensors by name, and the layers that they make. Activations are [batch, height, width,
/// channels], and a layer computes in the precision of its input.
/// </summary>
internal sealed class Parameters(Device device) : IDisposable
{
    private readonly Dictionary<string, Tensor> tensors = [];

    public Parameters(Device device, IEnumerable<KeyValuePair<string, StoredTensor>> stored)
        : this(device) => Load(stored);

    public IEnumerable<string> Names => tensors.Keys.Order(StringComparer.Ordinal);

    /// <summary>Setting takes a copy that outlives any dispose scope.</summary>
    public Tensor this[string name]
    {
        get => tensors[name];
        set
        {
            using var scope = NewDisposeScope();
            var copy = value.detach().to(ScalarType.Float32, device, copy: true);
            tensors.GetValueOrDefault(name)?.Dispose();
            tensors[name] = (copy.dim() == 4 ? ChannelsLast(copy) : copy.contiguous()).DetachFromDisposeScope();
        }
    }

    public bool Has(string name) => tensors.ContainsKey(name);

    public void Load(IEnumerable<KeyValuePair<string, StoredTensor>> stored)
    {
        foreach (var (name, tensor) in stored)
        {
            using var loaded = Tensors.From(tensor);
            this[name] = loaded;
        }
    }

    /// <summary>As a model holds it. Matrices in float16 halve the file; the few vectors keep their bits.</summary>
    public StoredTensor Compact(string name) =>
        this[name].Store(this[name].dim() > 1 ? ElementType.F16 : ElementType.F32);

    /// <summary>A linear layer, or a 1×1 convolution.</summary>
    public Tensor Linear(string layer, Tensor input) =>
        F.linear(input, this[layer + ".weight"].flatten(1).to(input.dtype), Bias(layer, input));

    public Tensor Convolve(string layer, Tensor input, int stride = 1) =>
        Convolve(input, this[layer + ".weight"].to(input.dtype), Bias(layer, input), stride);

    /// <summary>
    /// Pads to keep the size. A 1×1 convolution is a matrix product: libtorch's own can divide by zero, and so kill the
    /// process, on virtual machines that report no cache layout.
    /// </summary>
    /// <param name="weight">[out, in, k, k]</param>
    public static Tensor Convolve(Tensor input, Tensor weight, Tensor? bias, int stride)
    {
        var padding = weight.size(3) / 2;
        if (padding > 0)
        {
            var output = F.conv2d(input.permute(0, 3, 1, 2), weight, bias, [stride, stride], [padding, padding]);
            return output.permute(0, 2, 3, 1);
        }
        if (stride > 1)
            input = input.slice(1, 0, input.size(1), stride).slice(2, 0, input.size(2), stride).contiguous();
        return F.linear(input, weight.flatten(1), bias);
    }

    public static Tensor ChannelsLast(Tensor weight) => weight.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);

    public void Dispose()
    {
        foreach (var tensor in tensors.Values)
            tensor.Dispose();
        tensors.Clear();
    }

    private Tensor? Bias(string layer, Tensor input) => tensors.GetValueOrDefault(layer + ".bias")?.to(input.dtype);
}
