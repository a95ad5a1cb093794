using System.Text.Json;
using System.Text.Json.Nodes;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Synthesis;

/// <summary>With a reference's file, all that decides which images are made from it.</summary>
internal sealed record SynthSettings
{
    public const int DefaultPerReference = 50;
    public const int LargestMixture = 4;

    private const int FormatVersion = 1;

    /// <summary>The paper's per cent of images with one, two, three and four distortions.</summary>
    private static readonly int[] MixtureShares = [40, 30, 20, 10];

    public int Seed { get; init; }

    public IReadOnlyList<Distortion> Types { get; init; } = Distortion.Paper;

    public int PerReference { get; init; } = DefaultPerReference;

    public int MaxMixture { get; init; } = LargestMixture;

    /// <summary>The short side that larger references are shrunk to.</summary>
    public int? ShortSide { get; init; }

    /// <summary>The side of the square that is then cut from each, at a seeded place.</summary>
    public int? Crop { get; init; }

    /// <summary>How many of a reference's images have one distortion, two, and so on.</summary>
    public int[] MixtureCounts =>
        LargestRemainder.Apportion(PerReference, MixtureShares[..Math.Min(MaxMixture, Types.Count)]);

    /// <summary>No image is made twice, and the single distortions run out first.</summary>
    public int MaxPerReference => Enumerable.Range(1, int.MaxValue)
        .First(count => (this with { PerReference = count + 1 }).MixtureCounts[0] > SingleCount);

    private int SingleCount => Types.Count * Distortion.LevelCount;

    /// <summary>Every level of each type, and no mixture: the lists that the L-test ranks.</summary>
    public SynthSettings WithAllLevels() => this with { MaxMixture = 1, PerReference = SingleCount };

    public void Save(SynthFolder folder) => AtomicFile.WriteText(
        folder.Settings, ToJson().ToJsonString(new() { WriteIndented = true, NewLine = "\n" }) + "\n");

    /// <summary>Throws unless the set in <paramref name="folder"/> was started with these settings.</summary>
    public void RequireSameAs(SynthFolder folder)
    {
        List<string> changes;
        try
        {
            var text = TableFile.Decode(TableFile.Read(folder.Settings), folder.Settings, []);
            var saved = JsonNode.Parse(text) as JsonObject ?? throw new JsonException();
            changes =
            [
                .. ToJson().Where(now => !JsonNode.DeepEquals(now.Value, saved[now.Key]))
                    .Select(now => $"{now.Key} was {Show(saved[now.Key])} and is now {Show(now.Value)}"),
            ];
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new BiqaException($"{folder.Settings} is damaged. Restore it, or pass another --out.", error);
        }
        if (changes.Count > 0)
        {
            throw new BiqaException(
                $"{folder.Root} was started with other settings: {string.Join("; ", changes)}. "
                + "Pass the same ones, or another --out.");
        }
    }

    private static string Show(JsonNode? value) => value?.ToJsonString() ?? "not set";

    private JsonObject ToJson() => new()
    {
        ["format"] = FormatVersion,
        ["seed"] = Seed,
        ["types"] = string.Join(',', Types),
        ["per_reference"] = PerReference,
        ["max_mixture"] = MixtureCounts.Length,
        ["size"] = ShortSide,
        ["crop"] = Crop,
    };
}
