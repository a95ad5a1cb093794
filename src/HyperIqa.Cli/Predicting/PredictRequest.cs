using System.Security.Cryptography;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predicting;

/// <summary>The options of <c>biqa predict</c>. A null is an option that was left out.</summary>
internal sealed record PredictRequest(
    IReadOnlyList<string> Paths, string Model, ScoringOptions Scoring, OutputFormat Format)
{
    public string? List { get; init; }

    public Shard Shard { get; init; } = Shard.Whole;

    public string? Output { get; init; }

    public bool Resume { get; init; }

    public double? FailUnder { get; init; }

    public string? JUnit { get; init; }

    public string? Maps { get; init; }

    public string? Report { get; init; }

    /// <summary>Finds now the slips that would cost a file, or show only at the end of a long run.</summary>
    public void Check()
    {
        if (Paths.Count == 0 && List is null)
            throw new BiqaException("no image is named. Give files, folders or patterns, or --from LIST.");
        if (Paths.Contains("-") && !File.Exists("-"))
            throw new BiqaException(
                "images are not read from standard input. To read their paths there, pass --from -.");
        if (Resume && Output is null)
            throw new BiqaException("--resume continues a file. Name it with --output.");
        if (Maps is not null && File.Exists(Maps))
            throw new BiqaException($"{Maps} is a file, and --map takes a folder for its pictures. Name one.");

        var taken = new[] { List, Model }.OfType<string>().Select(ImageFile.RealPath).ToHashSet();
        foreach (var (option, path) in new[] { ("--output", Output), ("--junit", JUnit), ("--report", Report) })
        {
            if (path is null)
                continue;
            if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
                throw new BiqaException($"{path} is a folder, and {option} takes a file. Name one.");
            if (ImageFile.IsMeantAsImage(path))
                throw new BiqaException(
                    $"{option} would write over the image {path}. Put a file's name after {option}.");
            if (!taken.Add(ImageFile.RealPath(path)))
                throw new BiqaException(
                    $"{option} would write over {path}, which another option names. Name another file.");
        }
    }

    /// <summary>
    /// Whatever decides the scores, in words. The model goes by its content, since its path may change.
    /// </summary>
    public string Settings(ModelInfo info)
    {
        using var model = File.OpenRead(Model == ModelFile.Builtin ? ModelFile.BuiltinPath : Model);
        var hash = Convert.ToHexStringLower(SHA256.HashData(model))[..12];
        var size = Scoring.NativeSize ? "native size"
            : (Scoring.ShortSide ?? info.Preprocessing.ShortSide) is { } side ? $"size {side}" : "its own size";
        var sampling = Scoring.Sampling ?? info.Preprocessing.Sampling;
        return $"model {hash} at {size}, {sampling.ToString().ToLowerInvariant()} sampling"
            + (sampling == Sampling.Crops ? $", seed {Scoring.Seed}" : "");
    }
}
