using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa;

/// <summary>What a training or an evaluation ended with.</summary>
public sealed class ExperimentResult
{
    internal ExperimentResult(string? model, Result? result)
    {
        Model = model;
        Agreement = result?.All.Agreement;
        Splits = [.. result?.Splits.Select(split => split.All.Agreement) ?? []];
        Warnings = [.. result?.Warnings ?? []];
    }

    /// <summary>The file that <see cref="Experiment.Train"/> wrote. Null after an evaluation.</summary>
    public string? Model { get; }

    /// <summary>On the test images, or the medians over splits. Null after a training that tested nothing.</summary>
    public Agreement? Agreement { get; }

    /// <summary>The figures of each split, in order. Empty for a single test set.</summary>
    public IReadOnlyList<Agreement> Splits { get; }

    /// <summary>What a reader of the figures must know, such as that the model trained on these images.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
