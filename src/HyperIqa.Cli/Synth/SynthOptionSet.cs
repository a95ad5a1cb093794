using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Synth;

/// <summary>The options that decide which images a synthesised set has.</summary>
internal sealed class SynthOptionSet
{
    private const int MaxCrop = 4000;

    private static readonly (string Name, IReadOnlyList<Distortion> Types)[] Groups =
        [("paper", Distortion.Paper), ("camera", Distortion.Camera), ("overlays", Distortion.Overlay)];

    private static readonly string TypeNames =
        string.Join("; ", Groups.Select(group => $"{group.Name} ({string.Join(", ", group.Types)})"));

    private readonly Option<int> seed = CommonOptions.Seed();

    private readonly Option<string[]> types = new("--types")
    {
        Description = $"Distortions, or whole groups of them. The group paper by default. They are: {TypeNames}.",
        HelpName = "A,B",
    };

    private readonly Option<int?> perReference = CommonOptions.Count(
        "--per-reference",
        $"Distorted images for each reference, in the paper's shares. {SynthSettings.DefaultPerReference} by default.",
        new SynthSettings { Types = Distortion.All }.MaxPerReference);

    private readonly Option<int?> maxMixture = CommonOptions.Count(
        "--max-mixture", "The most distortions in one image. 4 by default.", SynthSettings.LargestMixture);

    private readonly Option<bool> allLevels =
        new("--all-levels") { Description = "Every level of each type, with no mixtures, as the L-test needs." };

    private readonly Option<int?> size =
        CommonOptions.Count("--size", "Shrinks larger references to this short side.", most: 65_536);

    private readonly Option<int?> crop =
        CommonOptions.Count("--crop", "Cuts a square of this side from each reference, after --size.", MaxCrop);

    public void AddTo(Command command)
    {
        foreach (var option in new Option[] { perReference, maxMixture, types, allLevels, size, crop, seed })
            command.Add(option);
    }

    public SynthSettings Read(ParseResult parsed)
    {
        var settings = new SynthSettings
        {
            Seed = parsed.GetValue(seed),
            Types = ReadTypes(parsed.GetValue(types) ?? []),
            MaxMixture = parsed.GetValue(maxMixture) ?? SynthSettings.LargestMixture,
            ShortSide = parsed.GetValue(size),
            Crop = parsed.GetValue(crop),
        };
        if (settings.ShortSide < SourceImage.MinSide || settings.Crop < SourceImage.MinSide)
            throw new BiqaException($"a reference needs {SourceImage.MinSide} pixels a side. Raise --size or --crop.");
        if (settings.Crop > settings.ShortSide)
            throw new BiqaException($"--crop {settings.Crop} does not fit in --size {settings.ShortSide}. Change one.");

        var count = parsed.GetValue(perReference);
        if (parsed.GetValue(allLevels))
        {
            return (count ?? parsed.GetValue(maxMixture)) is null
                ? settings.WithAllLevels()
                : throw new BiqaException("--all-levels sets --per-reference and --max-mixture. Leave them out.");
        }
        var most = settings.MaxPerReference;
        return count > most
            ? throw new BiqaException($"these distortions give only {most} different images. Lower --per-reference.")
            : settings with { PerReference = count ?? Math.Min(SynthSettings.DefaultPerReference, most) };
    }

    private static IReadOnlyList<Distortion> ReadTypes(string[] lists)
    {
        var named = lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))
            .SelectMany(TypesNamed)
            .ToHashSet();
        return named.Count == 0 ? Distortion.Paper : [.. Distortion.All.Where(named.Contains)];
    }

    private static IReadOnlyList<Distortion> TypesNamed(string name)
    {
        if (Distortion.Named(name) is { } type)
            return [type];
        return Groups.FirstOrDefault(group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Types
            ?? throw new BiqaException(
                $"{Wording.Quote(name)} is not a distortion. Use any of these groups or their members: {TypeNames}.");
    }
}
