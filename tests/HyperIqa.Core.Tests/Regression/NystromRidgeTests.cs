using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Regression;

public sealed class NystromRidgeTests
{
    public NystromRidgeTests() => Libtorch.Load();

    [Fact]
    public void With_every_row_a_centre_it_is_exact_kernel_ridge_regression()
    {
        const int Count = 40;
        const double Penalty = 0.1;
        using var scope = NewDisposeScope();
        var (points, others) = (Points("points", Count), Points("others", 20));
        var targets = cat([Smooth(points) + 3, Noise(Count)], dim: 1);
        var rows = Rows(Count, (at, row) => row with { Weight = at % 3 == 0 ? 0.2 : 1 });

        var fit = Solve(points, targets, rows, Count, Penalty).Fit;

        // A free intercept b makes the system (K + penalty / weights) a + b = y, with Σ a = 0.
        var ridge = diag(tensor(Array.ConvertAll(rows, row => Penalty / row.Weight)));
        var system = ones(Count + 1, Count + 1, ScalarType.Float64);
        system.narrow(0, 0, Count).narrow(1, 0, Count).copy_(Kernel(points, points) + ridge);
        system[Count][Count].zero_();
        var exact = linalg.solve(system, cat([targets, zeros(1, 2)]).@double());
        var expected = Kernel(others, points).mm(exact.narrow(0, 0, Count)) + exact[Count];
        Assert.InRange(LargestGap(expected, fit.Predict(others)), 0, 1e-3);
    }

    [Fact]
    public void A_bound_counts_only_while_it_is_broken()
    {
        using var scope = NewDisposeScope();
        var points = Points("points", 40);
        var targets = Smooth(points);
        var exact = Solve(points, targets, Rows(40), 40, 0.1).Fit.Predict(points);
        Tensor With(Bound bound) => Solve(
            cat([points, points]), cat([targets, targets - 5]),
            Rows(80, (at, row) => row with { Bound = at < 40 ? Bound.Exact : bound }), 80, 0.1).Fit.Predict(points);

        Assert.InRange(LargestGap(exact, With(Bound.AtLeast)), 0, 0.01);
        Assert.InRange((exact - With(Bound.AtMost)).mean().item<float>(), 2.4, 2.6);
    }

    [Fact]
    public void Rows_of_a_group_leave_together_so_that_copies_cannot_flatter_a_small_penalty()
    {
        // Each of 30 points is there four times, with a target that nothing predicts but its copies.
        using var scope = NewDisposeScope();
        var (points, targets) = ((Points("points", 30) * 4).repeat(4, 1), Noise(30).repeat(4, 1));
        var deviation = targets.std().item<float>();

        var grouped = Solve(points, targets, Rows(120, (at, row) => row with { Group = $"{at % 30}" }), 120, null);
        var apart = Solve(points, targets, Rows(120), 120, null);

        Assert.InRange(grouped.Error!.Value / deviation, 0.9, 1.2);
        Assert.InRange(apart.Error!.Value / deviation, 0, 0.3);
    }

    [Fact]
    public void The_error_in_cross_validation_is_that_of_fits_without_each_group()
    {
        using var scope = NewDisposeScope();
        var points = Points("points", 50);
        var targets = Smooth(points) + (Noise(50) * 0.3);
        var rows = Rows(50, (at, row) => row with { Group = $"{at / 10}" });

        var chosen = Solve(points, targets, rows, 50, penalty: null);

        var errors = Enumerable.Range(0, 5).Select(group =>
        {
            Tensor Left(Tensor x) => x.narrow(0, 10 * group, 10);
            Tensor Kept(Tensor x) => cat([.. x.split(10).Where((_, index) => index != group)]);
            return Solve(Kept(points), Kept(targets), Rows(40), 40, chosen.Penalty).Fit.Predict(Left(points))
                - Left(targets);
        });
        Assert.Equal(cat([.. errors]).square().mean().sqrt().item<float>(), chosen.Error!.Value, 1e-3);
    }

    [Fact]
    public void Rows_of_one_group_alone_are_fitted_without_cross_validation()
    {
        using var scope = NewDisposeScope();
        var points = Points("points", 30);

        var solution = Solve(points, Smooth(points), Rows(30, (_, row) => row with { Group = "all" }), 30, null);

        Assert.Null(solution.Error);
        Assert.InRange(LargestGap(Smooth(points), solution.Fit.Predict(points)), 0, 0.2);
    }

    [Fact]
    public void Every_row_counts_while_the_tensors_stop_growing()
    {
        // More than are summed at once.
        const int Count = 2500, Centres = 16;
        using var scope = NewDisposeScope();
        var (points, rows) = (Points("points", Count), Rows(Count));
        var targets = Smooth(points) + Noise(Count);

        var fit = Solve(points, targets, rows, Centres, penalty: 0.1).Fit;

        Assert.Equal([Centres, 4], fit.Centres.shape);
        Assert.Equal([Centres, 1], fit.Weights.shape);

        // The gradient of the loss over all the rows is 0. One row that was left out would add about 0.5 to it.
        var residuals = (targets - fit.Predict(points)).@double();
        var pull = Kernel(fit.Centres, fit.Centres).mm(fit.Weights.@double()) * 0.1;
        Assert.InRange(LargestGap(Kernel(fit.Centres, points).mm(residuals), pull), 0, 0.005);
        Assert.Equal(0, residuals.sum().item<double>(), 0.005);
    }

    [Fact]
    public void The_order_of_the_rows_changes_neither_the_centres_nor_the_penalty()
    {
        using var scope = NewDisposeScope();
        var (points, rows) = (Points("points", 60), Rows(60));
        var targets = Smooth(points) + (Noise(60) * 0.3);

        var forwards = Solve(points, targets, rows, 20, penalty: null);
        var backwards = Solve(points.flip(0), targets.flip(0), [.. Enumerable.Reverse(rows)], 20, penalty: null);

        Assert.Equal(forwards.Fit.Centres.ToFloats(), backwards.Fit.Centres.ToFloats());
        Assert.Equal(forwards.Penalty, backwards.Penalty);
        Assert.Equal(forwards.Error!.Value, backwards.Error!.Value, 1e-9);
    }

    [Fact]
    public void A_later_data_set_teaches_the_shape_and_leaves_the_level_to_the_first()
    {
        using var scope = NewDisposeScope();
        var (points, others) = (Points("points", 300), Points("others", 20) * 0.7);
        var rows = Rows(300, (at, row) => row with { Set = at < 4 ? 0 : 1 + (at % 2) });
        var levels = tensor(Array.ConvertAll(rows, row => row.Set * 5f)).unsqueeze(1);

        var fit = Solve(points, Smooth(points) + levels, rows, 150, penalty: null).Fit;

        Assert.InRange(LargestGap(Smooth(others), fit.Predict(others)), 0, 0.1);
    }

    /// <summary>The sizes are no multiples of a processor's vectors.</summary>
    [Fact]
    public void The_stored_regression_predicts_what_was_fitted()
    {
        using var scope = NewDisposeScope();
        var features = RandomTensors.Uniform(0, "features", [101, 90], bound: 2) + 1;
        var projection = Projection.Fit(features.clone(), [new(45, 0.8), new(45, 0.2)], spread: 1, axes: 75, seed: 0);
        var points = projection.Apply(features.clone());
        var fit = Solve(points, cat([Noise(101), Smooth(points)], dim: 1), Rows(101), 77, penalty: 0.05).Fit;
        var layout = new RbfLayout("test.");

        var stored = new RbfRegression(layout, projection.Store(layout, fit));

        var outputs = features.ToFloats().Chunk(90).SelectMany(stored.Predict).ToArray();
        Assert.InRange(LargestGap(fit.Predict(points), tensor(outputs).view(101, 2)), 0, 1e-4);
    }

    private static RidgeSolution Solve(
        Tensor points, Tensor targets, RegressionRow[] rows, int centres, double? penalty) =>
        new NystromRidge(points, targets, rows, seed: 0, CancellationToken.None).Solve(centres, penalty);

    private static RegressionRow[] Rows(int count, Func<int, RegressionRow, RegressionRow>? change = null) =>
        [.. Enumerable.Range(0, count).Select(at => (change ?? ((_, row) => row))(at, new($"{at}", $"{at}")))];

    /// <summary>[count, 4], which float16 holds exactly.</summary>
    private static Tensor Points(string name, int count) =>
        RandomTensors.Uniform(0, name, [count, 4], bound: 0.8).half().@float();

    private static Tensor Noise(int count) => RandomTensors.Uniform(0, "noise", [count, 1], bound: 1);

    private static Tensor Smooth(Tensor points) => (points.narrow(1, 0, 1) * 2).sin() + points.narrow(1, 1, 1);

    private static Tensor Kernel(Tensor left, Tensor right) =>
        (left.@double().unsqueeze(1) - right.@double()).square().sum(2).neg().exp();

    private static double LargestGap(Tensor expected, Tensor actual)
    {
        Assert.Equal(expected.shape, actual.shape);
        return (expected.@double() - actual.@double()).abs().max().item<double>();
    }
}
