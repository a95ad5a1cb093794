namespace HyperIqa.Scoring.ModelFiles.Downloads;

/// <summary>The pristine model of NIQE's authors. Scores compare with published ones only under it.</summary>
internal static class NiqeDownload
{
    /// <summary>What users call it.</summary>
    public const string ModelName = "niqe";

    public static PublishedFile File { get; } = new(
        "NIQE's parameter file",
        "https://raw.githubusercontent.com/utlive/niqe/d80aead297ff48b0254c39806f3a277b3ecbfc8d/modelparameters.mat",
        "niqe-modelparameters.mat",
        "fa2aa4d12dd9595c3fb6bf8b4e1a15c79d5d1469238d0901c88dead195be578d");

    /// <summary>Hears of the download. The command sets it, and the library stays silent.</summary>
    public static Action<string> Note { get; set; } = _ => { };

    /// <returns>Its path in the cache.</returns>
    public static string Fetch() => DownloadCache.FromEnvironment().Fetch(File, Note, CancellationToken.None);
}
