using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>
/// Ridge regression in its dual form, where the last rows have a margin in place of a target: such a row costs nothing
/// once its output is at least that. So only the rows that the fit would misjudge have any say.
/// </summary>
internal static class MarginSolver
{
    private const int MaxRounds = 50;

    /// <param name="gram">The rows' kernel, with each row's penalty added to the diagonal.</param>
    /// <returns>A weight for each row. That of a row beyond its margin is 0.</returns>
    public static Tensor Solve(Tensor gram, Tensor targets, Tensor margins)
    {
        using var scope = NewDisposeScope();
        var (equal, ranked) = (targets.size(0), margins.size(0));
        var top = gram.narrow(0, 0, equal);
        var factor = linalg.cholesky(top.narrow(1, 0, equal));
        // The rows with targets are eliminated once, which leaves a small system to solve in each round.
        var solved = cholesky_solve(cat([targets.unsqueeze(1), top.narrow(1, equal, ranked)], dim: 1), factor);
        var (free, response) = (solved.select(1, 0), solved.narrow(1, 1, ranked));
        var coupling = top.narrow(1, equal, ranked).t();
        var corner = gram.narrow(0, equal, ranked).narrow(1, equal, ranked);
        var weights = SolveActiveSet(corner - coupling.mm(response), margins - coupling.mv(free));
        return cat([free - response.mv(weights), weights]).MoveToOuterDisposeScope();
    }

    /// <summary>Newton's method: solves for the rows that fall short, until those stay the same rows.</summary>
    private static Tensor SolveActiveSet(Tensor gram, Tensor shortfall)
    {
        var (weights, active) = (zeros_like(shortfall), shortfall > 0);
        for (var round = 0; round < MaxRounds && active.numel() > 0; round++)
        {
            using var scope = NewDisposeScope();
            var rows = active.nonzero().flatten();
            var part = linalg.solve(gram.index_select(0, rows).index_select(1, rows), shortfall.index_select(0, rows));
            weights.zero_().index_copy_(0, rows, part);
            var next = where(active, weights > 0, gram.mv(weights) < shortfall);
            if (next.Equals(active))
                break;
            active.copy_(next);
        }
        return weights;
    }
}
