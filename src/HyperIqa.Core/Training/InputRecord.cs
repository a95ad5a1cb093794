using HyperIqa.Data.Files;

namespace HyperIqa.Core.Training;

/// <summary>Guards what a method trains on besides the files that <see cref="RunIdentity"/> covers.</summary>
internal static class InputRecord
{
    /// <summary>Notes the inputs when a run starts, and throws if it goes on with others.</summary>
    /// <param name="name">Of the record, among the run's others.</param>
    /// <param name="described">What the inputs are, in the plural.</param>
    public static void Require(TrainingJob job, string name, IEnumerable<byte[]> inputs, string described)
    {
        var now = RunIdentity.Hash(inputs);
        var file = Path.Combine(job.Run.Scratch, $"{name}.sha256");
        if (File.Exists(job.Run.Checkpoint) && File.Exists(file) && File.ReadAllText(file) != now)
        {
            throw new BiqaException(
                $"{job.Run.Folder}: {described} have changed since this run started. "
                + "Put them back, or pass another --out.");
        }
        AtomicFile.WriteText(file, now);
    }
}
