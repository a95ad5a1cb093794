using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests.ModelFiles;

public sealed class ModelMetadataTests
{
    private static readonly string[] WrongValues =
    [
        "null", "true", "-1", "0", "0.5", "1e999", "99999999999", "\"\"", "\"\\ud800\"", "[]", "{}",
        "{\"a\":1,\"a\":2}",
    ];

    private static string Json => JsonSerializer.Serialize(FormulaWeights.Model.Info, ModelJson.Default.ModelInfo);

    [Fact]
    public void Damage_is_always_explained() =>
        Damage.IsAlwaysExplained(Encoding.UTF8.GetBytes(Json), 1500, bytes => Open(Encoding.UTF8.GetString(bytes)));

    [Fact]
    public void Any_value_in_any_field_is_taken_or_explained()
    {
        var root = JsonNode.Parse(Json)!.AsObject();
        var fields = root.Select(pair => pair.Value).OfType<JsonObject>().Append(root)
            .SelectMany(parent => parent.Select(pair => (Parent: parent, pair.Key))).ToList();

        Assert.Contains(fields, field => field.Key == "backbone");
        foreach (var (parent, key) in fields)
        {
            var original = parent[key];
            parent[key] = "@";
            Assert.All(WrongValues, value => Assert.True(
                Record.Exception(() => Open(root.ToJsonString().Replace("\"@\"", value))) is var error
                    && error is null or BiqaException,
                $"{key}: {error}"));
            parent[key] = original;
        }
    }

    [Fact]
    public void A_later_format_asks_for_an_upgrade() =>
        Assert.Contains("Upgrade", Assert.Throws<BiqaException>(() => Open(Json, version: "5")).Message);

    private static void Open(string json, string version = ModelFile.FirstFormat)
    {
        var metadata = new Dictionary<string, string> { [ModelFile.VersionKey] = version, [ModelFile.InfoKey] = json };
        var model = ModelReader.From(new TensorFile(FormulaWeights.Model.Tensors, metadata), "damaged");
        ModelKinds.Check(model);
        // Converting and exporting both write the metadata out again.
        JsonSerializer.Serialize(model.Info, ModelJson.Default.ModelInfo);
    }
}
