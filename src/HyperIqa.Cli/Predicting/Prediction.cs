namespace HyperIqa.Cli.Predicting;

/// <summary>One row of the output: a path with its score, or with the reason that it has none.</summary>
internal sealed record Prediction(string Path, double? Score, string? Error = null);
