using HyperIqa.Core.FullReference;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Synthesis;

/// <summary>The four kinds of pair of Wang et al. (2021, §IV-B2).</summary>
internal enum PairKind
{
    /// <summary>One reference and the same types, at other levels.</summary>
    Level,

    /// <summary>One reference, and other types.</summary>
    Type,

    /// <summary>Other references, and other types.</summary>
    Reference,

    /// <summary>A distorted image and its reference.</summary>
    Pristine,
}

/// <summary>Two indices into <see cref="SynthSet.Images"/>. Either is as likely to be the better.</summary>
internal readonly record struct SynthPair(int First, int Second, PairKind Kind);

/// <param name="Name">The file's path inside the set, with forward slashes.</param>
/// <param name="Reference">The name of its reference, which is an image of the set too, with no steps.</param>
/// <param name="Steps">The types and levels, in the order in which they were applied.</param>
/// <param name="Agents">What each of <see cref="SynthSet.Agents"/> says, on its own scale and direction.</param>
internal sealed record SynthImage(string Name, string Reference, IReadOnlyList<DistortionStep> Steps, double[] Agents)
{
    /// <summary>The agent's value, negated where lower is better.</summary>
    public double Quality(int agent) => SynthSet.Agents[agent].HigherIsBetter ? Agents[agent] : -Agents[agent];
}

/// <summary>Distorted images with the agents' scores, and pairs of them. Reading one needs no libtorch.</summary>
/// <param name="Folder">A full path.</param>
internal sealed record SynthSet(string Folder, IReadOnlyList<SynthImage> Images, IReadOnlyList<SynthPair> Pairs)
{
    public static IReadOnlyList<Metric> Agents => Metrics.Agents;

    /// <param name="path">The set's folder, or its table of images.</param>
    public static SynthSet Read(string path)
    {
        var folder = SynthFolder.At(path)?.RequireFinished()
            ?? throw new BiqaException($"{path} is not a synthesised set. Make one with biqa synth.");
        var images = SynthTables.ReadImages(folder.ImageTable);
        return new SynthSet(Path.GetFullPath(folder.Root), images, SynthTables.ReadPairs(folder.PairTable, images));
    }

    /// <summary>The paper's pseudo label: whether the agent finds the first image no worse.</summary>
    public bool PrefersFirst(SynthPair pair, int agent) =>
        Images[pair.First].Quality(agent) >= Images[pair.Second].Quality(agent);

    public bool IsUnanimous(SynthPair pair) =>
        Enumerable.Range(1, Agents.Count - 1).All(agent => PrefersFirst(pair, agent) == PrefersFirst(pair, 0));
}
