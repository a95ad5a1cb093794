using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli.Predict;

/// <summary>Reads the model on another core while the command line is parsed. Each takes as long.</summary>
internal static class EarlyStart
{
    private static (string? Model, Task<ModelFile> Reading)? begun;

    /// <summary>It only guesses from the arguments. A wrong guess costs time, and changes no result.</summary>
    public static void Begin(string[] arguments)
    {
        if (arguments is not ["predict", ..] || Array.Exists(arguments, word => word is "--help" or "-h"))
            return;
        var flag = Array.IndexOf(arguments, "--model");
        var model = flag >= 0 && flag + 1 < arguments.Length ? arguments[flag + 1] : null;

        // A download waits until the command line is known to be right.
        if (model == NiqeDownload.ModelName)
            return;
        begun = (model, Task.Run(() => model is null ? ModelReader.ReadBuiltin() : ModelReader.Read(model)));
    }

    /// <summary>Takes over the reading that has begun, or begins one.</summary>
    public static Task<ModelFile> Read(string model)
    {
        var (guessed, reading) = begun ?? default;
        begun = null;
        var isRight = guessed == model
            || ((guessed is null || guessed == ShippedModels.Builtin) && ShippedModels.IsBuiltinFile(model));
        return reading is not null && isRight ? reading : Task.Run(() => ModelReader.Read(model));
    }
}
