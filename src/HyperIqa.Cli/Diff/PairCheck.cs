using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Diff;

/// <summary>The rows that a pair is judged by, and what a look at all its pages or frames has found.</summary>
internal sealed record CheckedPair(Prediction Old, Prediction New)
{
    /// <summary>How the new image was reshaped, turned or cut short, as a clause. Null if it was not.</summary>
    public string? Change { get; init; }

    /// <inheritdoc cref="PixelDifference.IsHidden"/>
    public bool IsHidden { get; init; }
}

/// <summary>Reads the two files of a scored pair side by side. Several threads may use it at once.</summary>
internal sealed class PairCheck(QualityModel model, ImageReadOptions limits)
{
    /// <summary>Of the pages or frames that differ, those that differ most are scored.</summary>
    private const int MostScored = 16;

    /// <summary>Larger images are compared at this short side, to save memory.</summary>
    private const int LargestSide = 4096;

    /// <summary>Two animations of different frames are one if their lengths are within this ratio.</summary>
    private const double MostLengthRatio = 1.1;

    public CheckedPair Check(ImageResult old, ImageResult @new)
    {
        try
        {
            using var before = OpenedImage.Open(old.Row.Path, limits);
            using var after = OpenedImage.Open(@new.Row.Path, limits);
            return Check(new(old.Row, @new.Row), before, after, Math.Max(old.ScoredSide, @new.ScoredSide));
        }
        catch (UnreadableImageException error)
        {
            // Scoring reads only some of a long animation's frames.
            return new CheckedPair(old.Row, new Prediction(@new.Row.Path, null, $"this pair fails at {error.Message}"));
        }
    }

    /// <returns>Null if they cannot be paired. Encoders merge equal frames, so animations may pair by time.</returns>
    private static List<(int Old, int New)>? PairFrames(OpenedImage old, OpenedImage @new)
    {
        if (old.FrameCount == @new.FrameCount)
            return [.. Enumerable.Range(0, old.FrameCount).Select(frame => (frame, frame))];
        if (old.Durations is not { } before || @new.Durations is not { } after
            || Math.Max(before.Sum(), after.Sum()) > MostLengthRatio * Math.Min(before.Sum(), after.Sum()))
        {
            return null;
        }
        var fromNew = ShownMeanwhile(after, before).Select(pair => (pair.Other, pair.Own));
        return [.. ShownMeanwhile(before, after).Union(fromNew).Order()];
    }

    /// <summary>Pairs each frame with the one that the other animation shows in the middle of its time.</summary>
    private static IEnumerable<(int Own, int Other)> ShownMeanwhile(
        IReadOnlyList<double> own, IReadOnlyList<double> other)
    {
        var pace = other.Sum() / own.Sum();
        double start = 0, otherEnd = other[0];
        for (int frame = 0, shown = 0; frame < own.Count; start += own[frame++])
        {
            while (otherEnd < pace * (start + (own[frame] / 2)) && shown < other.Count - 1)
                otherEnd += other[++shown];
            yield return (frame, shown);
        }
    }

    private CheckedPair Check(CheckedPair pair, OpenedImage old, OpenedImage @new, int scoredSide)
    {
        if (PairFrames(old, @new) is not { } frames)
        {
            var count = Wording.Count(old.FrameCount, old.IsAnimation || @new.IsAnimation ? "frame" : "page");
            return pair with { Change = $"it had {count} and has {@new.FrameCount}" };
        }
        var reading = limits with { ShortSide = LargestSide };
        var differing = new List<(int Old, int New, double MeanSquare)>();
        foreach (var (first, second) in frames)
        {
            var (before, after) = (old.Read(reading, first), @new.Read(reading, second));
            var difference = PixelDifference.Of(before, after, scoredSide);
            var change = difference.Turn is { } turn
                ? $"it was {turn}"
                : Reshaping.Between((before.Width, before.Height), (after.Width, after.Height));
            if (change is not null && frames.Count > 1)
                change += $" at {(pair.New with { Frame = second + 1 }).Place}";
            pair = pair with { Change = pair.Change ?? change, IsHidden = pair.IsHidden || difference.IsHidden };
            if (frames.Count > 1 && difference.MeanSquare > 0)
                differing.Add((first, second, difference.MeanSquare));
        }
        if (differing.Count == 0)
            return pair;

        // A file's own score is that of its worst page, behind which the others could fall unseen.
        var worst = differing.OrderByDescending(each => each.MeanSquare).Take(MostScored).Order()
            .Select(each => (Old: Score(old, each.Old), New: Score(@new, each.New)))
            .MinBy(each => (model.HigherIsBetter ? 1 : -1) * (each.New.Score - each.Old.Score));
        return pair with
        {
            Old = worst.Old with { Warnings = pair.Old.Warnings },
            New = worst.New with { Warnings = pair.New.Warnings },
        };
    }

    private Prediction Score(OpenedImage image, int frame) =>
        Prediction.Of(image.Name, model.Assess(ImageSource.Of(image, frame)), isExplained: false);
}
