using System.Security.Cryptography;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests.ModelFiles;

public sealed class ChecksumTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_saved_model_keeps_its_format_and_is_refused_once_its_weights_are_zeroed(int format)
    {
        var (old, path) = (SavedModel.Unpack(folder, "hyperiqa", format), folder["new.safetensors"]);
        Assert.DoesNotContain(ModelFile.ChecksumKey, Safetensors.Read(old).Metadata.Keys);

        ModelReader.Read(old).Write(path);

        Assert.Equal($"{format}", Safetensors.Read(path).Metadata[ModelFile.VersionKey]);
        Assert.Equal(ModelReader.Read(old).Tensors.Count, ModelReader.Read(path).Tensors.Count);
        var bytes = File.ReadAllBytes(path);
        bytes.AsSpan(bytes.Length / 2).Clear();
        File.WriteAllBytes(path, bytes);
        var error = Assert.Throws<BiqaException>(() => QualityModel.Load(path));
        Assert.Equal(ErrorKind.InvalidModel, error.Kind);
        Assert.StartsWith($"{path}: its contents do not match its checksum.", error.Message);
    }

    [Fact]
    public void The_shipped_HyperIQA_file_has_the_hash_that_records_name_and_its_checksum()
    {
        var path = ShippedModels.PathOf(ShippedModels.HyperIqa);
        var file = Safetensors.Read(path);

        Assert.StartsWith(
            ShippedModels.HyperIqaHash, Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))));
        Assert.Equal(Checksum.Of(file.Metadata[ModelFile.InfoKey], file.Tensors), ShippedModels.ChecksumOf(path));
    }

    [Fact]
    public void One_changed_bit_of_the_shipped_HyperIQA_file_is_noticed()
    {
        var path = ShippedModels.PathOf(ShippedModels.HyperIqa);
        var file = Safetensors.Read(path);
        var tensors = file.Tensors.ToDictionary();
        var (name, tensor) = tensors.MaxBy(pair => pair.Value.Data.Length);
        var bytes = tensor.Data.ToArray();
        bytes[^1] ^= 1;
        tensors[name] = tensor with { Data = bytes };

        var error = Assert.Throws<BiqaException>(() => ModelReader.From(file with { Tensors = tensors }, path));

        Assert.Contains("checksum", error.Message);
    }
}
