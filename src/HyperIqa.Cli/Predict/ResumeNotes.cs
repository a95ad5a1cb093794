using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>Says what a resumed run takes from its file, and how far that can be trusted.</summary>
internal static class ResumeNotes
{
    /// <param name="isKept">Whether a row of the file spares its image from being scored again.</param>
    /// <param name="lastWritten">When the earlier run last wrote to the file, in UTC.</param>
    /// <returns>Sentences for the report and the summary.</returns>
    public static List<string> Tell(
        PredictRequest request, OutputFile file, int images, Func<Prediction, bool> isKept, DateTime lastWritten)
    {
        var (path, earlier) = (request.Output, file.Earlier);
        var resumed = earlier.Scored.Count();
        var kept = earlier.Scored.Where(isKept).ToList();
        var notes = new List<string>();
        if (resumed > 0)
            Messages.Note($"{path} has the scores of {resumed} of the {images} images already.");
        if (kept.Count < resumed)
        {
            Messages.Note(
                $"It lacks the faults of {Wording.Count(resumed - kept.Count, "image")}, which this run scores again."
                + (request.Explain ? "" : " Pass --explain to keep faults in the file."));
        }
        if (earlier.Foreign.Count > 0)
        {
            Messages.Note(
                $"{path} has {Wording.Count(earlier.Foreign.Count, "row")} for other images, which it keeps.");
        }
        if (file.HasUnknownModel && kept.Count > 0)
        {
            Messages.Note($"note: {path} has no record of its model, so its scores are taken to be this one's.");
            notes.Add($"The model of {Wording.Count(kept.Count, "score")} that came from an earlier run is not known.");
        }

        var changed = request.Gate.HasRule ? kept.FindAll(row => File.GetLastWriteTimeUtc(row.Path) > lastWritten) : [];
        if (changed.Count > 0)
        {
            Messages.Warning(
                $"these are newer than {path}, but the gate judges the scores that they have there: "
                + $"{Wording.List(changed.Select(row => row.Path))}. Leave out --resume to score them again.");
            notes.Add($"The gate judged the earlier score of {Wording.Count(changed.Count, "image")} saved since.");
        }
        return notes;
    }
}
