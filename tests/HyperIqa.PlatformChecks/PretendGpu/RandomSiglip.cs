using System.Text.Json;

namespace HyperIqa.PlatformChecks.PretendGpu;

/// <summary>Writes two blocks of 32 channels, with random weights under the tensor names of Google's SigLIP.</summary>
internal static class RandomSiglip
{
    private const int Channels = 32, Hidden = 64, Blocks = 2, Positions = 16;

    public static void Write(string path)
    {
        var header = new Dictionary<string, object>();
        var bytes = 0;
        foreach (var (name, shape) in Tensors())
        {
            var start = bytes;
            bytes += shape.Aggregate(sizeof(float), (product, side) => product * side);
            header[$"vision_model.{name}"] = new { dtype = "F32", shape, data_offsets = new[] { start, bytes } };
        }
        var json = JsonSerializer.SerializeToUtf8Bytes(header);
        using var file = new BinaryWriter(File.Create(path));
        file.Write((long)json.Length);
        file.Write(json);
        var random = new Random(0);
        for (var at = 0; at < bytes; at += sizeof(float))
            file.Write((random.NextSingle() - 0.5f) / 2);
    }

    private static IEnumerable<(string Name, int[] Shape)> Tensors()
    {
        (string Name, int[] Shape)[] block =
        [
            ("layer_norm1", [Channels]), ("layer_norm2", [Channels]),
            ("mlp.fc1", [Hidden, Channels]), ("mlp.fc2", [Channels, Hidden]),
            .. "q k v out".Split(' ').Select(part => ($"self_attn.{part}_proj", new[] { Channels, Channels })),
        ];
        var layers = Enumerable.Range(0, Blocks)
            .SelectMany(index => block.Select(layer => ($"encoder.layers.{index}.{layer.Name}", layer.Shape)))
            .Append(("embeddings.patch_embedding", [Channels, 3, 16, 16]));
        foreach (var (name, shape) in layers)
        {
            yield return ($"{name}.weight", shape);
            yield return ($"{name}.bias", [shape[0]]);
        }
        yield return ("embeddings.position_embedding.weight", [Positions, Channels]);
    }
}
