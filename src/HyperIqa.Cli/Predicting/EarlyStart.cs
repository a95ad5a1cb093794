using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predicting;

/// <summary>Reads the built-in model on another core while the command line is parsed. Each takes as long.</summary>
internal static class EarlyStart
{
    private static Task<ModelFile>? builtin;

    /// <summary>It only guesses from the arguments. A wrong guess costs time, and changes no result.</summary>
    public static void Begin(string[] arguments)
    {
        if (arguments is ["predict", ..] && !Array.Exists(arguments, word => word is "--model" or "--help" or "-h"))
            builtin = Start(ModelFile.Builtin);
    }

    /// <summary>Takes over the reading that has begun, or begins one.</summary>
    public static Task<ModelFile> Read(string model)
    {
        var begun = Interlocked.Exchange(ref builtin, null);
        return model == ModelFile.Builtin && begun is not null ? begun : Start(model);
    }

    private static Task<ModelFile> Start(string model) => Task.Run(() => ModelReader.Read(model));
}
