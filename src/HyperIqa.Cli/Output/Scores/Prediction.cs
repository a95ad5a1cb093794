using System.Collections.ObjectModel;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>One row of the output: a path with its score, or with the reason that it has none.</summary>
/// <param name="Deviation">How unsure the model is of the score, if it says.</param>
internal sealed record Prediction(string Path, double? Score, string? Error = null, double? Deviation = null)
{
    private readonly IReadOnlyList<string>? faults;

    /// <summary>The scores of the models after the first, by column. Null where one cannot use the image.</summary>
    public IReadOnlyDictionary<string, double?> OtherScores { get; init; } = ReadOnlyDictionary<string, double?>.Empty;

    /// <summary>The size of the upright image before any shrinking, if it is known.</summary>
    public (int Width, int Height)? Size { get; init; }

    /// <summary>The names of its faults, with the worst first.</summary>
    public IReadOnlyList<string> Faults { get => faults ?? []; init => faults = value; }

    /// <summary>Whether faults were looked for, even if none was found.</summary>
    public bool IsExplained => faults is not null;

    /// <summary>Whether faults were looked for at 100 % too, as <c>--fail-on</c> does.</summary>
    public bool IsSeenAtFullSize { get; init; }

    /// <summary>From 0 to 1, by the name of each fault that the model knows. Empty unless it is explained.</summary>
    public IReadOnlyDictionary<string, double> Strengths { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    public ErrorKind? ErrorKind { get; init; }

    /// <inheritdoc cref="QualityResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <inheritdoc cref="QualityResult.Frames"/>
    public int Frames { get; init; } = 1;

    /// <inheritdoc cref="QualityResult.Frame"/>
    public int Frame { get; init; } = 1;

    /// <summary>The path of the best-scoring image that shows the same picture, unless this is that image.</summary>
    public string? DuplicateOf { get; init; }

    /// <summary>The SHA-256 of the bytes that were scored, if a record is to keep the row.</summary>
    public string? Hash { get; init; }

    /// <summary>The file of the map that was drawn from those bytes, if one was.</summary>
    public string? Map { get; init; }

    /// <summary>Such as "page 2 of 3". Null for a file of one picture.</summary>
    public string? Place => Frames == 1 ? null
        : $"{(System.IO.Path.GetExtension(Path).ToLowerInvariant() is ".tif" or ".tiff" ? "page" : "frame")} "
            + $"{Frame} of {Frames}";

    public bool HidesDetail(DetailView screen) => Size is { } size && screen.HidesDetail(size.Width, size.Height);

    /// <param name="isExplained">Whether the model was asked for faults.</param>
    public static Prediction Of(string path, QualityResult result, bool isExplained)
    {
        var row = new Prediction(path, Round(result.Score))
        {
            Deviation = result.Deviation is { } exact ? Round(exact) : null,
            Size = (result.Width, result.Height),
            Warnings = result.Warnings,
            Frames = result.Frames,
            Frame = result.Frame,
        };
        return !isExplained ? row : row with
        {
            Faults = [.. result.Faults.Select(FaultNames.Of)],
            Strengths = result.Strengths.ToDictionary(each => FaultNames.Of(each.Key), each => Round(each.Value)),
        };
    }

    public static Prediction Of(string path, UnreadableImageException error) =>
        new(path, null, error.Cause) { ErrorKind = error.Kind };

    /// <summary>Keeps the digits that a file keeps, so that a resumed row equals a new one.</summary>
    public static double Round(double score) => Math.Round(score, 6);
}
