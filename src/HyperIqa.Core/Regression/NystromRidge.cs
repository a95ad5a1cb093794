using HyperIqa.Core.Runtime;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>Where only a limit of a target is known, the row counts only while the regression breaks that.</summary>
internal enum Bound
{
    Exact,
    AtLeast,
    AtMost,
}

/// <summary>One image that a regression learns from.</summary>
/// <param name="Group">Rows of one group leave together in cross-validation.</param>
/// <param name="Weight">How much its error counts.</param>
/// <param name="Set">Which data set it is of. Each after the first gets an intercept that scoring leaves out.</param>
/// <param name="Bound">Of its first target.</param>
internal sealed record RegressionRow(
    string Name, string Group, double Weight = 1, int Set = 0, Bound Bound = Bound.Exact);

/// <param name="Error">The root of the weighted mean squared error in cross-validation. Null if none was run.</param>
internal sealed record RidgeSolution(RbfFit Fit, double Penalty, double? Error)
{
    /// <summary>A sentence on what cross-validation chose, if it was run.</summary>
    public string? Describe(ScoreScale scale) => Error * Math.Abs(scale.Factor) is { } error
        ? FormattableString.Invariant($"Cross-validation chose the penalty {Penalty}, with an RMSE of {error:G3}.")
        : null;
}

/// <summary>
/// Kernel ridge regression on a fixed number of centres (Williams and Seeger, 2001). It needs only sums over the rows,
/// so every row counts, while the work on each and the size of the result stay the same. It runs on the CPU in float64.
/// </summary>
/// <param name="points">[rows, axes]</param>
/// <param name="targets">[rows, outputs]</param>
internal sealed class NystromRidge(
    Tensor points, Tensor targets, IReadOnlyList<RegressionRow> rows, int seed, CancellationToken cancel)
{
    public const int MaxCentres = 8192;

    private const int Folds = 5, RowsAtOnce = 1024, BoundRounds = 4;

    /// <summary>Added to the centres' kernel, so that two centres may be alike. It also bounds the weights.</summary>
    private const double Jitter = 1e-5;

    /// <summary>An intercept is all but free. This keeps it defined where a fold leaves its data set no rows.</summary>
    private const double InterceptPenalty = 1e-6;

    /// <summary>Where cross-validation cannot choose, since the rows are all of one group.</summary>
    private const double UsualPenalty = 0.03;

    private static readonly double[] Penalties = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 3, 10];

    private readonly int setCount = rows.Max(row => row.Set) + 1;

    /// <summary>A random sample that favours heavy rows, and depends on their names and not their order.</summary>
    public static int[] Sample(IReadOnlyList<RegressionRow> rows, int count, int seed) =>
    [
        .. Enumerable.Range(0, rows.Count)
            .OrderBy(
                at => -Math.Log(1 - SeededRandom.For(seed, $"sample {rows[at].Name}").NextDouble()) / rows[at].Weight)
            .Take(count),
    ];

    /// <param name="penalty">Null to choose it by cross-validation.</param>
    public RidgeSolution Solve(int centreCount, double? penalty)
    {
        using var scope = NewDisposeScope();

        // The model holds its centres in float16, and the weights must suit those very values.
        var centres = Rows(points, Sample(rows, centreCount, seed)).half().@double();
        var whitening = WrappedTensorDisposeScope(() => Whitening(centres));
        var folds = FoldsOf(penalty is null ? Folds : 1).ConvertAll(fold => SumsOf(fold, centres, whitening));
        var all = new Sums(
            Total(folds, fold => fold.Gram), Total(folds, fold => fold.Right), folds.Sum(fold => fold.Squares));

        double? error = null;
        if (folds.Count > 1)
            (penalty, error) = Penalties.Select(each => (each, Error: CrossValidate(all, folds, each)))
                .MinBy(one => one.Error);
        var chosen = penalty ?? UsualPenalty;
        var solution = Solve(all.Gram.clone(), all.Right, chosen);
        RbfFit Fit() => new(
            centres.@float(),
            whitening.mm(solution.narrow(0, 0, centres.size(0))).@float(),
            solution[centres.size(0)].@float());

        // Newton's method for a squared hinge: solve again on the rows that break their bounds.
        var bounded = Enumerable.Range(0, rows.Count).Where(at => rows[at].Bound != Bound.Exact).ToArray();
        var counted = bounded;
        for (var round = 0; round < BoundRounds && bounded.Length > 0; round++)
        {
            using var inner = NewDisposeScope();
            var errors = (Fit().Predict(Rows(points, bounded)) - Rows(targets, bounded)).select(1, 0).ToFloats();
            int[] broken = [.. bounded.Where((at, place) => (errors[place] < 0) == (rows[at].Bound == Bound.AtLeast))];
            var joining = SumsOf([.. broken.Except(counted)], centres, whitening);
            var leaving = SumsOf([.. counted.Except(broken)], centres, whitening);
            all.Gram.add_(joining.Gram).sub_(leaving.Gram);
            all.Right.add_(joining.Right).sub_(leaving.Right);
            solution.select(1, 0).copy_(Solve(all.Gram.clone(), all.Right, chosen).select(1, 0));
            counted = broken;
        }
        var fit = Fit();
        scope.MoveToOuter(fit.Centres, fit.Weights, fit.Bias);
        return new RidgeSolution(fit, chosen, error);
    }

    private static Tensor Rows(Tensor matrix, int[] indices) => matrix.index_select(0, tensor(indices).@long());

    private static Tensor Total(List<Sums> folds, Func<Sums, Tensor> part) =>
        folds.Aggregate(zeros_like(part(folds[0])), (total, fold) => total.add_(part(fold)));

    /// <summary>Turns kernels with the centres into features on which plain ridge regression is the kernel's.</summary>
    private static Tensor Whitening(Tensor centres)
    {
        var kernel = RbfFit.Rbf(centres, centres);
        kernel.diagonal().add_(Jitter);
        return linalg.inv(linalg.cholesky(kernel)).t();
    }

    /// <summary>Deals the groups out in a random order.</summary>
    private List<int[]> FoldsOf(int count) =>
    [
        .. Enumerable.Range(0, rows.Count)
            .GroupBy(at => rows[at].Group)
            .OrderBy(group => SeededRandom.For(seed, $"fold {group.Key}").NextBits())
            .Index()
            .GroupBy(each => each.Index % count, each => each.Item)
            .Select(fold => fold.SelectMany(group => group).ToArray()),
    ];

    private Sums SumsOf(int[] fold, Tensor centres, Tensor whitening)
    {
        var width = centres.size(0) + setCount;
        var gram = zeros(width, width, ScalarType.Float64);
        var right = zeros(width, targets.size(1), ScalarType.Float64);
        var squares = 0.0;
        foreach (var batch in fold.Chunk(RowsAtOnce))
        {
            cancel.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var roots = tensor(Array.ConvertAll(batch, at => Math.Sqrt(rows[at].Weight))).unsqueeze(1);
            var features = RbfFit.Rbf(Rows(points, batch).@double(), centres).mm(whitening);
            var intercepts = DatasetIntercepts.Columns(Array.ConvertAll(batch, at => rows[at].Set), setCount);
            var x = cat([features, intercepts.@double()], dim: 1).mul_(roots);
            var y = Rows(targets, batch).@double().mul_(roots);
            gram.addmm_(x.t(), x);
            right.addmm_(x.t(), y);
            squares += y.square().sum().item<double>();
        }
        return new Sums(gram, right, squares);
    }

    /// <summary>A fold's error follows from its sums: |y − x w|² = yᵀy − 2 wᵀxᵀy + wᵀxᵀx w.</summary>
    private double CrossValidate(Sums all, List<Sums> folds, double penalty)
    {
        var squares = folds.Sum(fold =>
        {
            cancel.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var weights = Solve(all.Gram - fold.Gram, all.Right - fold.Right, penalty);
            return fold.Squares + (weights * (fold.Gram.mm(weights) - (fold.Right * 2))).sum().item<double>();
        });
        return Math.Sqrt(Math.Max(squares, 0) / rows.Sum(row => row.Weight) / targets.size(1));
    }

    /// <param name="gram">It is overwritten.</param>
    private Tensor Solve(Tensor gram, Tensor right, double penalty)
    {
        gram.diagonal().add_(InterceptPenalty).narrow(0, 0, gram.size(0) - setCount).add_(penalty);
        return cholesky_solve(right, linalg.cholesky(gram));
    }

    /// <summary>xᵀx, xᵀy and yᵀy, of weighted rows.</summary>
    private sealed record Sums(Tensor Gram, Tensor Right, double Squares);
}
