using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Times one biqa on a folder, with enough photos that each rate covers about two seconds.</summary>
/// <param name="folderOf">Gives a folder of that many photos.</param>
internal sealed class FolderRun(
    SpeedOptions options, Tool tool, Func<int, string> folderOf, string model, params string[] flags)
{
    private const double Seconds = 2;

    // A few quick rows can arrive at once, and the rate that they suggest would fill the disk with photos.
    private const int MaxPerThread = 200;

    private string? folder;

    /// <summary>The peak of resident memory in any run so far.</summary>
    public double Megabytes { get; private set; }

    /// <returns>Photos a second, without start-up.</returns>
    public double Rate()
    {
        if (options.Tiny)
            return RateOn(folderOf(2 * options.Threads));
        if (folder is null)
        {
            var roughRate = RateOn(folderOf(4 * options.Threads));
            var perThread = (int)Math.Clamp(Math.Ceiling(Seconds * roughRate / options.Threads), 4, MaxPerThread);

            // Each thread's first photo is not timed.
            folder = folderOf((1 + perThread) * options.Threads);
        }
        return RateOn(folder);
    }

    /// <summary>Holds today's rate against the previous release's, if one was given.</summary>
    public static void AgainstPrevious(
        SpeedOptions options, Tool tool, Func<int, string> folderOf, Report report, double least, params string[] flags)
    {
        if (options.PreviousTool is not { } previous)
            return;
        var rates = Timing.InTurn(
            options.Rounds,
            new FolderRun(options, tool, folderOf, options.Model, flags).Rate,
            new FolderRun(options, previous, folderOf, ShippedModels.Builtin, flags).Rate);
        report.AtLeast(string.Join(' ', ["against the previous biqa", .. flags]), rates[0] / rates[1], "times", least);
    }

    private double RateOn(string photos)
    {
        var outcome = tool.Predict(photos, model, flags);
        Megabytes = Math.Max(Megabytes, outcome.Megabytes);
        return outcome.Rate(options.Threads);
    }
}
