using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Scoring;

/// <summary>Gives one result for a file of several pages or frames.</summary>
internal static class FramePooling
{
    private const int MostFrames = 16;

    /// <summary>A file of pages scores as its worst, and has the faults of them all.</summary>
    /// <param name="pages">They are scored one by one, and only the worst one's pixels are kept.</param>
    /// <param name="merit">Higher for a better result.</param>
    public static QualityResult WorstPage(IEnumerable<QualityResult> pages, Func<QualityResult, double> merit) =>
        pages.Aggregate((soFar, next) => merit(next) < merit(soFar) ? Join(next, soFar) : Join(soFar, next));

    /// <summary>
    /// An animation scores as the lower quartile of its frames, so that a fade does not fail it and a ruined part
    /// does. Each frame counts for as long as it is shown, since encoders merge frames that are equal.
    /// </summary>
    /// <param name="durations">As <see cref="OpenedImage.Durations"/>.</param>
    /// <param name="score">It is given frames in rising order, from 0.</param>
    /// <param name="merit">Higher for a better result.</param>
    public static QualityResult LowerQuartile(
        IReadOnlyList<double> durations, Func<int, QualityResult> score, Func<QualityResult, double> merit)
    {
        var sample = Sample(durations).Select(frame => (Result: score(frame.Index), frame.Weight))
            .OrderBy(frame => merit(frame.Result))
            .ToList();
        var quarter = (sample.Sum(frame => frame.Weight) / 4) - 1e-9;
        var passed = 0.0;
        return sample.First(frame => (passed += frame.Weight) >= quarter).Result;
    }

    /// <summary>Every frame of a short animation, or those that a longer one shows at evenly spaced moments.</summary>
    private static IEnumerable<(int Index, double Weight)> Sample(IReadOnlyList<double> durations)
    {
        if (durations.Count <= MostFrames)
            return durations.Index();
        var end = 0.0;
        var ends = durations.Select(duration => end += duration).ToList();
        return Enumerable.Range(0, MostFrames)
            .CountBy(moment => ends.FindIndex(each => each > end * (moment + 0.5) / MostFrames))
            .Select(frame => (frame.Key, (double)frame.Value));
    }

    private static QualityResult Join(QualityResult worse, QualityResult other)
    {
        var diagnosis = new Diagnosis(
            [.. worse.Faults.Union(other.Faults)],
            worse.Strengths.ToDictionary(each => each.Key, each => Math.Max(each.Value, other.Strengths[each.Key])));
        return new QualityResult(worse.Details with { Diagnosis = diagnosis })
        {
            Frame = worse.Frame,
            SeenSide = worse.SeenSide,
            Pixels = worse.Pixels,
        };
    }
}
