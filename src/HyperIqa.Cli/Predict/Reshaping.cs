using System.CommandLine;
using HyperIqa.Cli.Output.Scores;

namespace HyperIqa.Cli.Predict;

/// <summary>Tells that a picture was squashed or cropped to another shape, which its score need not show.</summary>
internal static class Reshaping
{
    public const string Flag = "--allow-reshaping";

    /// <summary>Codecs and upscalers change a shape by this much when they trim a side to a multiple of 8.</summary>
    private const double Tolerance = 0.02;

    public static Option<bool> Option(string description) => new(Flag) { Description = description };

    /// <returns>The change as a clause, or null if there is none or a size is not known.</returns>
    public static string? Between(Prediction? old, Prediction @new) =>
        old?.Size is { } before && @new.Size is { } after && old.Frame == @new.Frame ? Between(before, after) : null;

    /// <inheritdoc cref="Between(Prediction, Prediction)"/>
    public static string? Between((int Width, int Height) old, (int Width, int Height) @new)
    {
        // Resizing rounds each side to a whole pixel.
        var rounding = 1.0 / Math.Min(Math.Min(old.Width, old.Height), Math.Min(@new.Width, @new.Height));
        var change = Math.Log((double)old.Width * @new.Height / old.Height / @new.Width);
        return Math.Abs(change) <= Tolerance + rounding
            ? null
            : $"its shape has changed from {old.Width}×{old.Height} to {@new.Width}×{@new.Height}";
    }
}
