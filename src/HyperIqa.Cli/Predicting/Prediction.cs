namespace HyperIqa.Cli.Predicting;

/// <summary>One row of the output: a path with its score, or with the reason that it has none.</summary>
/// <param name="Deviation">How unsure the model is of the score, if it says.</param>
internal sealed record Prediction(string Path, double? Score, string? Error = null, double? Deviation = null);
