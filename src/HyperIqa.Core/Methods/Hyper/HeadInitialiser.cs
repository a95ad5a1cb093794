using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>The first weights of the layers that are not pretrained.</summary>
internal static class HeadInitialiser
{
    public static void Initialise(HyperArchitecture architecture, Parameters parameters, HeadStart start, int seed)
    {
        using var scope = NewDisposeScope();
        parameters.Initialise(architecture.HeadShapes(), seed, (_, shape) =>
            start == HeadStart.Xavier ? InitialWeights.Xavier(shape) : InitialWeights.PyTorchDefault(shape));
        if (start == HeadStart.Averages)
            StartAsAverages(architecture, parameters);
    }

    /// <summary>
    /// Each layer begins as the mean of its inputs, scaled and centred to undo the sigmoid before it. Four sigmoids
    /// with random weights would pass almost no gradient.
    /// </summary>
    private static void StartAsAverages(HyperArchitecture architecture, Parameters parameters)
    {
        for (var n = 1; n <= 5; n++)
        {
            var inputs = HyperArchitecture.TargetWidths[n - 1];
            var sum = n < 5 ? 4 : HyperArchitecture.ChainSlope;
            var bias = n == 1 ? 0 : -sum / 2;
            if (!architecture.Hyper)
            {
                parameters[$"target.fc{n}.weight"].div_(inputs).add_(sum / inputs);
                parameters[$"target.fc{n}.bias"].fill_(bias);
                continue;
            }
            var generator = n < 5 ? $"fc{n}w_conv" : "fc5w_fc";
            parameters[$"{generator}.weight"].div_(n < 5 ? inputs : 10);
            parameters[$"{generator}.bias"].fill_(sum / inputs);
            parameters[$"fc{n}b_fc.weight"].div_(10);
            parameters[$"fc{n}b_fc.bias"].fill_(bias);
        }
    }
}
